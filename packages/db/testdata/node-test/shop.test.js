import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { suiteScope } from '@kit/core/suite';
import { database, setupPostgres } from '@kit/db';
import { serve } from '@kit/http';
import { expectCall, mock } from '@kit/mock';

after(await setupPostgres({ migrations: '../migrations' })());

for (const round of [1, 2]) {
  test(`passes: database ${round}`, async (t) => {
    const db = await database(t);
    const { rows } = await db.query("insert into items (name) values ('a') returning id");
    assert.deepEqual(rows, [{ id: 1 }]);
  });
}

test('fails: swallows a refusal', async (t) => {
  await (await database(t)).query('listen jobs').catch(() => {});
});

test('fails: misses an expected call', (t) => {
  const mailer = mock(t);
  expectCall(() => mailer.send('hello')).returns(true);
});

test('fails: never sends its request', async (t) => {
  (await serve(t, () => new Response('ok'))).get('/').expect(404);
});

describe('passes: a suite', () => {
  const suite = suiteScope();
  let api;
  before(async () => void (api = await serve(suite, () => new Response('ok'))));
  for (const round of [1, 2])
    test(`passes: request ${round}`, async () => void (await api.get('/').expect(200)));
});
