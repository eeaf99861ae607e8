import { duration, interleave } from '../measure.js';
import { portsProject } from '../mockgen/project.js';
import type { Suite } from '../suite.js';

export default {
  title: 'Mock generation',
  method:
    'Generic interfaces of eight members, five to a file. `kit-mockgen` writes one file for each into an empty folder. ' +
    '`tsc --noEmit` checks the interfaces alone, with `skipLibCheck` and without the mocks. ' +
    'Both are timed as whole processes. Median of 5 runs.',
  async run() {
    const [small, large] = [portsProject(500), portsProject(5000)];
    const times = await interleave(5, {
      kit: () => small.generate(),
      tsc: () => small.typeCheck(),
      kitLarge: () => large.generate(),
      tscLarge: () => large.typeCheck(),
    }).finally(() => [small, large].forEach((project) => project.remove()));
    return [
      {
        what: '500 interfaces',
        kit: duration(times.kit),
        peer: `\`tsc --noEmit\` ${duration(times.tsc)}`,
        ratio: times.kit / times.tsc,
      },
      {
        what: '5,000 interfaces',
        kit: duration(times.kitLarge),
        peer: `\`tsc --noEmit\` ${duration(times.tscLarge)}`,
        ratio: times.kitLarge / times.tscLarge,
      },
    ];
  },
} satisfies Suite;
