import type { TestScope } from '@kit/core';
import { database } from '@kit/db';
import { fakeRepository } from '@kit/fakes';
import * as fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { sandbox } from '../../test/sandbox.js';
import { fuzz, verifyFake } from '../index.js';

async function real(t: TestScope) {
  const db = await database(t);
  const one = async (sql: string, value: unknown) => (await db.query(sql, [value])).rows[0];
  return {
    create: (email: string) => one('insert into users (email) values ($1) returning *', email),
    find: (id: number) => one('select * from users where id = $1', id),
  };
}

function fake(unique: 'email'[]) {
  const users = fakeRepository<{ id: number; email: string }>({ unique });
  return {
    create: (email: string) => users.insert({ email }),
    find: (id: number) => users.get(id),
  };
}

test('a fake that ignores the unique email is found, shrunk, saved and replayed', async (t) => {
  const { fail, run, saved } = sandbox(t);
  const evidence = vi.spyOn(console, 'error').mockImplementation(() => {});
  const calls = {
    create: fc.tuple(fc.emailAddress()),
    find: fc.tuple(fc.integer({ min: 1, max: 5 })),
  };
  const verify = (unique: 'email'[], runs: number) => (t: TestScope) =>
    verifyFake(t, { fake: () => fake(unique), real, calls, runs });

  expect((await fail(verify([], 100))).message).toContain(
    "calls:\n  create('a@a.aa')\n  create('a@a.aa')\nThe real one rejected with { code: '23505' }\nThe fake gave { ",
  );
  expect(evidence.mock.calls).toEqual([[expect.stringContaining('The last SQL')]]);
  expect(saved()).toEqual([Array(2).fill({ method: 'create', args: expect.anything() })]);
  expect((await fail(verify([], 0))).message).toMatch(/^The saved failure/);
  await run(verify(['email'], 30));
}, 120_000);

test('each case gets a clean database, beside that of the test', async (t) => {
  await (await real(t)).create('outer');
  await fuzz(
    t,
    fc.constant('a'),
    async (email, t) => {
      expect(await (await real(t)).create(email)).toEqual({ id: 1, email });
    },
    { runs: 20 },
  );
});
