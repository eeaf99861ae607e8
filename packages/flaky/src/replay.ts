import { existsSync } from 'node:fs';
import { UsageError } from '@kit/core';
import { label, type Runner, type TestId } from './run.js';

function parseLabel(text: string): TestId {
  const splits = [...text.matchAll(/ > /g)].map(({ index }) => ({
    file: text.slice(0, index),
    name: text.slice(index + 3),
  }));
  const test = splits.find(({ file }) => existsSync(file));
  if (test === undefined)
    throw new UsageError(
      `--test takes '<file> > <name>' with a file that exists, but got '${text}'.`,
    );
  return test;
}

/** Runs one order again, until it fails. Resolves to the exit code. */
export async function replay(
  runner: Runner,
  seed: number,
  runs: number,
  labels: readonly string[],
): Promise<number> {
  const only = labels.length === 0 ? undefined : labels.map(parseLabel);
  for (let done = 1; done <= runs; done++) {
    const { results, problems } = await runner({ seed, only });
    if (problems.length > 0 || results.some(({ state }) => state === 'failed')) {
      console.log([...problems, `It failed in run ${done} of ${runs}.`].join('\n'));
      return 1;
    }
    const missing = only?.find(
      (test) => !results.some((each) => label(each) === label(test) && each.state === 'passed'),
    );
    if (missing !== undefined)
      throw new UsageError(`${label(missing)} did not run. Check its name.`);
  }
  console.log(`It passed ${runs} of ${runs} runs.`);
  return 0;
}
