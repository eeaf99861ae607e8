import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { TestScope } from '@kit/core';
import { fuzz } from '@kit/fuzz';
import * as fc from 'fast-check';
import { interleave } from '../measure.js';
import type { Row, Suite } from '../suite.js';

const user = fc.record({ id: fc.nat(), name: fc.string(), tags: fc.array(fc.string()) });

function scope(): TestScope {
  const file = { filepath: join(tmpdir(), 'kit-benchmark', 'a.test.ts'), tasks: [] };
  const task = { id: '1', name: 'benchmark', file, timeout: 600_000 };
  return { task, onTestFinished() {} } as unknown as TestScope;
}

/** In milliseconds. Other work on the machine disturbs it less than it does the clock. */
async function processorTime(action: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await action();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

async function speed<Input>(
  what: string,
  arbitrary: fc.Arbitrary<Input>,
  runs: number,
  isAsync = false,
): Promise<Row> {
  const holds = (input: Input): boolean => input !== undefined;
  const later = async (input: Input): Promise<boolean> => holds(input);
  const settings = { numRuns: runs, seed: 1 };
  const { kit, peer } = await interleave(9, {
    kit: () => processorTime(() => fuzz(scope(), arbitrary, isAsync ? later : holds, { runs })),
    peer: () =>
      processorTime(() =>
        isAsync
          ? fc.assert(fc.asyncProperty(arbitrary, later), settings)
          : fc.assert(fc.property(arbitrary, holds), settings),
      ),
  });
  const rate = (ms: number): string =>
    `${Math.round(runs / ms).toLocaleString('en-US')},000 cases/s`;
  return {
    what,
    kit: rate(kit),
    peer: `\`fc.assert\` ${rate(peer)}`,
    ratio: peer / kit,
  };
}

async function memory(): Promise<Row> {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  const heaps: number[] = [];
  let cases = 0;
  const property = async (_: unknown, t: TestScope): Promise<void> => {
    t.onTestFinished(() => {});
    if (++cases !== 50_000 && cases !== 500_000) return;
    collect();
    heaps.push(process.memoryUsage().heapUsed / 2 ** 20);
  };
  await fuzz(scope(), user, property, { runs: 500_000 });
  const [early, late] = heaps as [number, number];
  return {
    what: 'Live heap after 500,000 cases',
    kit: `${late.toFixed(1)} MiB`,
    peer: `after 50,000, ${early.toFixed(1)} MiB`,
    ratio: late / early,
  };
}

export default {
  title: 'Fuzzing',
  method:
    "A property that does nothing, so that only the runner's cost shows. Kit's includes a scope " +
    'and a copy of the input for each case. Processor time, as the median of 9 rounds.',
  run: async () => [
    await speed('Integers', fc.integer(), 100_000),
    await speed('Strings', fc.string(), 30_000),
    await speed('Records', user, 10_000),
    await speed('Records, async', user, 10_000, true),
    await speed('Any JSON', fc.jsonValue(), 5000),
    await memory(),
  ],
} satisfies Suite;
