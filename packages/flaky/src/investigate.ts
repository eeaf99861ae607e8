import { idOf, keyOf, resultOf, type Run, type Runner, type TestId } from './run.js';

/** Why a test failed in some runs. */
export type Diagnosis =
  | { verdict: 'flaky' | 'broken'; failsAlone: boolean }
  /** `polluter`: it fails after `others`, and passes alone. `prerequisite`: the other way round. */
  | {
      verdict: 'order-dependent';
      role: 'polluter' | 'prerequisite';
      others: TestId[];
      seed: number;
    };

const TRIES_ALONE = 3;
/** With these, a test that fails at random half the time is blamed on another less than once in 10,000. */
const CONFIRMATIONS = 6;
const MOST_CULPRITS = 4;

type Trial = (before: readonly TestId[]) => Promise<boolean>;

async function always(times: number, check: () => Promise<boolean>): Promise<boolean> {
  for (let i = 0; i < times; i++) if (!(await check())) return false;
  return true;
}

/**
 * The few of `candidates` that make `shows` hold, given that all of them together do. The last test
 * of the shortest prefix that is enough must be one; the others lie before it.
 */
async function bisect(candidates: readonly TestId[], shows: Trial): Promise<TestId[] | undefined> {
  const needed: TestId[] = [];
  for (let rest = candidates; rest.length > 0 && needed.length < MOST_CULPRITS;) {
    let [tooFew, enough] = [0, rest.length];
    while (enough - tooFew > 1) {
      const middle = (tooFew + enough) >> 1;
      if (await shows([...rest.slice(0, middle), ...needed])) enough = middle;
      else tooFew = middle;
    }
    needed.unshift(rest[enough - 1]!);
    if (await shows(needed)) return needed;
    rest = rest.slice(0, enough - 1);
  }
  return undefined;
}

/** Those that began before `test` in its own file, and then those of all files. */
function suspects(run: Run, test: TestId): TestId[][] {
  const ran = run.results.filter(({ state }) => state !== 'skipped');
  const before = ran
    .slice(
      0,
      ran.findIndex((each) => keyOf(each) === keyOf(test)),
    )
    .map(idOf);
  const own = before.filter(({ file }) => file === test.file);
  const others = before.filter(({ file }) => file !== test.file);
  return [own, others.length === 0 ? [] : [...others, ...own]].filter((group) => group.length > 0);
}

/** Runs a test that failed alone and after others, in fresh processes, to find out why. */
export async function investigate(
  test: TestId,
  runs: readonly Run[],
  runner: Runner,
): Promise<Diagnosis> {
  const stateAfter = async (before: readonly TestId[], seed: number): Promise<string | undefined> =>
    resultOf(await runner({ seed, only: [...before, test] }), test)?.state;
  const runsWhere = (state: string): Run[] =>
    runs.filter((run) => resultOf(run, test)?.state === state);

  const { seed: anySeed = 0 } = runs[0] ?? {};
  const alone = await stateAfter([], anySeed);
  const isSameAlone = async (): Promise<boolean> => (await stateAfter([], anySeed)) === alone;
  const unexplained = {
    verdict: runsWhere('passed').length === 0 && alone !== 'passed' ? 'broken' : 'flaky',
    failsAlone: alone === 'failed',
  } as const;
  if (alone === undefined) return unexplained;
  if (!(await always(TRIES_ALONE - 1, isSameAlone))) return { verdict: 'flaky', failsAlone: true };

  const inCompany = alone === 'passed' ? 'failed' : 'passed';
  const [example] = runsWhere(inCompany);
  if (example === undefined) return unexplained;
  const { seed } = example;
  const shows: Trial = async (before) => (await stateAfter(before, seed)) === inCompany;
  for (const group of suspects(example, test)) {
    const others = (await shows(group)) ? await bisect(group, shows) : undefined;
    if (others === undefined) continue;
    if (await always(CONFIRMATIONS, async () => (await shows(others)) && isSameAlone())) {
      return {
        verdict: 'order-dependent',
        role: alone === 'passed' ? 'polluter' : 'prerequisite',
        others,
        seed,
      };
    }
  }
  return unexplained;
}
