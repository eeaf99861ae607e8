/** A test, in terms that hold from one run to the next. */
export interface TestId {
  /** From the working folder, with forward slashes. */
  file: string;
  /** With its describe blocks: `users > registers`. */
  name: string;
  /** Its vitest project, if that has a name. */
  project?: string;
}

export interface Plan {
  /** Decides the order of the tests. */
  seed: number;
  /** Runs only these, one file at a time, the files in this order. */
  only?: TestId[];
}

export interface Result extends TestId {
  state: 'passed' | 'failed' | 'skipped';
  error?: string;
}

/** What one fresh vitest process did. */
export interface Run {
  seed: number;
  /** In the order that they began. */
  results: Result[];
  /** What went wrong outside any test: a crash, an unhandled error, no tests at all. */
  problems: string[];
}

export type Runner = (plan: Plan) => Promise<Run>;

export function keyOf({ project, file, name }: TestId): string {
  return JSON.stringify([file, name, project ?? '']);
}

export function idOf({ file, name, project }: TestId): TestId {
  return { file, name, ...(project && { project }) };
}

export function label({ file, name }: TestId): string {
  return `${file} > ${name}`;
}

/** Tests that share a name count as one, which fails if any of them does. */
export function resultOf(run: Run, test: TestId): Result | undefined {
  const all = run.results.filter(
    (each) => each.name === test.name && keyOf(each) === keyOf(test) && each.state !== 'skipped',
  );
  return all.find(({ state }) => state === 'failed') ?? all[0];
}

/** Set for a vitest that kit-flaky started. It names the folder that holds the plan, and gets the run. */
export const FOLDER_VARIABLE = 'KIT_FLAKY_RUN';
