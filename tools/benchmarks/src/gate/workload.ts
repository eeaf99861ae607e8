// What the gate's suite has kit-bench run. Three are the same, and one does 30% more work.
import { benchmark } from '@kit/bench';

const users = Array.from({ length: 20 }, (_, id) => ({ id, name: `User ${id}`, roles: ['buyer'] }));

for (const [name, times] of Object.entries({ A: 10, B: 10, C: 10, Slow: 13 })) {
  benchmark(name, () => () => {
    let copy: unknown = users;
    for (let i = 0; i < times; i++) copy = JSON.parse(JSON.stringify(copy));
    return copy;
  });
}
