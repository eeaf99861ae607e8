import type { Double } from './double.js';

/** Takes what is done to mocks while the lambda of `when(() => ...)` runs. */
export interface Recorder {
  get(double: Double, key: string | symbol): unknown;
  set(double: Double, key: string | symbol, value: unknown): void;
  call(double: Double, args: unknown[]): object;
  refuse(action: string): never;
}

/** Set only while a lambda runs, which is synchronous: concurrent tests cannot meet here. */
export let recorder: Recorder | undefined;

export function withRecorder<R>(next: Recorder | undefined, run: () => R): R {
  const outer = recorder;
  recorder = next;
  try {
    return run();
  } finally {
    recorder = outer;
  }
}
