export interface Sample {
  iterations: number;
  nanoseconds: number;
  bytes: number;
}

/** What a child process is asked. One that has listed a file can then hold its global set-up. */
export type Request =
  | { do: 'list'; file: string }
  | { do: 'setUp' }
  | { do: 'tearDown' }
  | { do: 'sample'; file: string; name: string; time: number };

export interface Answers {
  list: { names: string[]; hasSetUp: boolean };
  setUp: NodeJS.ProcessEnv;
  tearDown: null;
  sample: Sample;
}

export type Reply = { kit: 'answer'; value: unknown } | { kit: 'error'; text: string };
