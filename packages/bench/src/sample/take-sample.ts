import { inspect } from 'node:util';
import type { TestScope } from '@kit/core';
import type { Declared } from '../registry.js';
import { measure } from './measure.js';
import type { Sample } from './protocol.js';

/** Sets a benchmark up, measures it and tears it down. Every teardown runs, and any may fail it. */
export async function takeSample(
  { name, setUp, parallel }: Declared,
  time: number,
): Promise<Sample> {
  const teardowns: ((t: TestScope) => unknown)[] = [];
  const t = {
    task: { name },
    onTestFinished: (teardown: () => unknown) => void teardowns.push(teardown),
  } as unknown as TestScope;
  const errors: unknown[] = [];
  let sample: Sample | undefined;
  try {
    const operation = await setUp(t);
    if (typeof operation !== 'function') {
      throw new TypeError(
        `The set-up returned ${inspect(operation, { depth: 0 })}, not the operation to time. ` +
          `Return a function: benchmark(name, () => { /* set-up */ return () => work(); }).`,
      );
    }
    sample = await measure(operation as () => unknown, parallel, time);
  } catch (error) {
    errors.push(error);
  }
  while (teardowns.length > 0) {
    try {
      await teardowns.pop()!(t);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 1) throw new AggregateError(errors, `${name} and its teardown failed.`);
  if (sample === undefined || errors.length > 0) throw errors[0];
  return sample;
}
