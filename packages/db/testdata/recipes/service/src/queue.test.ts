import { expect, test } from 'vitest';
import { enqueue, startWorker } from './queue.js';

test('two workers share the jobs', async (t) => {
  const done: string[] = [];
  const stopFirst = await startWorker((email) => done.push(email));
  t.onTestFinished(stopFirst);
  const stopSecond = await startWorker((email) => done.push(email));
  t.onTestFinished(stopSecond);

  await enqueue('alice@example.com');
  await enqueue('bob@example.com');

  await expect
    .poll(() => done.toSorted(), { timeout: 4000 })
    .toEqual(['alice@example.com', 'bob@example.com']);
});
