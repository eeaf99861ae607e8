import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Runner } from './run.js';
import { survey } from './survey.js';

/** A suite in memory. `passes` gets a test's name and the names that ran before it. */
function simulate(size: number, passes: (name: string, before: string[]) => boolean) {
  const all = Array.from({ length: size }, (_, n) => ({
    file: `f${n % 3}.test.ts`,
    name: `t${n}`,
  }));
  const plans: unknown[] = [];
  const runner: Runner = async (plan) => {
    plans.push(plan);
    const [shuffled = []] = fc.sample(fc.noBias(fc.shuffledSubarray(all, { minLength: size })), {
      seed: plan.seed,
      numRuns: 1,
    });
    const order = plan.only ?? shuffled;
    const names = order.map(({ name }) => name);
    const results = order.map((id, at) => ({
      ...id,
      state: passes(id.name, names.slice(0, at)) ? ('passed' as const) : ('failed' as const),
      error: 'no',
    }));
    return { seed: plan.seed, results, problems: [] };
  };
  return {
    plans,
    run: async (seed = 1) =>
      (await survey({ runs: 20, seed, args: [], runner, progress() {} })).report,
  };
}

const unstable = (report) => report.tests.filter(({ verdict }) => verdict !== 'stable');

test('finds any one polluter among 200 tests, in few runs', async () => {
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 199 }), fc.nat(), async (n, seed) => {
    const { run, plans } = simulate(
      200,
      (name, before) => name !== 't0' || !before.includes(`t${n}`),
    );

    expect(unstable(await run(seed))).toMatchObject([
      { name: 't0', verdict: 'order-dependent', polluter: { name: `t${n}` } },
    ]);
    expect(plans.length).toBeLessThan(20 + 30);
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

test('finds two tests that pollute only together', async () => {
  const { run } = simulate(
    30,
    (name, before) => name !== 't0' || !(before.includes('t4') && before.includes('t9')),
  );
  const [{ polluter, accomplices }] = unstable(await run());
  expect([polluter.name, ...accomplices.map(({ name }) => name)].sort()).toEqual(['t4', 't9']);
});

test('finds the test that another needs before it', async () => {
  const { run } = simulate(30, (name, before) => name !== 't0' || before.includes('t7'));
  expect(unstable(await run())).toMatchObject([
    { verdict: 'order-dependent', prerequisite: { name: 't7' } },
  ]);
});

test.for([0.2, 0.5, 0.8])(
  'a test that fails at a rate of %d is not blamed on another',
  async (rate) => {
    const dice = fc.sample(fc.noBias(fc.nat(999)), { seed: 1, numRuns: 10_000 });
    const { run } = simulate(5, (name) => name !== 't0' || dice.pop()! >= rate * 1000);
    const verdicts = [];
    for (let seed = 0; seed < 50; seed++)
      verdicts.push(...unstable(await run(seed)).map(({ verdict }) => verdict));

    expect(verdicts).not.toContain('order-dependent');
    expect(verdicts.filter((verdict) => verdict === 'flaky').length).toBeGreaterThan(45);
  },
);

test('a suite in which everything fails is not looked into test by test', async () => {
  const { run, plans } = simulate(100, () => false);
  const report = await run();

  expect(new Set(report.tests.map(({ verdict }) => verdict))).toEqual(new Set(['broken']));
  expect(report.problems).toEqual([expect.stringContaining('More than 20 tests failed')]);
  expect(plans).toHaveLength(20 + 20 * 3);
});
