import { now, sleep } from '@kit/core';
import { expect, test } from 'vitest';
import { CaseRunner } from './case-runner.js';

test.for<[string, (runner: CaseRunner<number>) => unknown]>([
  ['is moved later', (runner) => (runner.limit = Infinity)],
  ['belongs to a run that has ended', (runner) => runner.stop()],
])('a case is not given up at a limit that %s', async ([, change], t) => {
  const runner = new CaseRunner<number>(t.task, async (time) => time === 0 || sleep(time));
  t.onTestFinished(() => runner.stop());
  runner.limit = now() + 10;
  await runner.run(0);
  const outcome = runner.run(30);
  change(runner);
  expect(await outcome).toBe('passed');
});
