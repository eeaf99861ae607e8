import { database } from '@kit/db';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fakeTables } from '../test/fake-tables.js';
import { realTables } from '../test/real-tables.js';
import { perform, READ_EVERYTHING, SEED, step } from '../test/steps.js';

test('the fake and Postgres agree on random sequences', { timeout: 300_000 }, async (t) => {
  const db = await database(t, { isolation: 'clone' });
  const client = await db.pool.connect();
  t.onTestFinished(() => client.release());
  const seen = new Set();

  const steps = fc.array(step, { maxLength: 40, size: 'max' });
  const property = fc.asyncProperty(fc.boolean(), steps, async (seeded, random) => {
    const sequence = [...(seeded ? SEED : []), ...random, ...READ_EVERYTHING];
    await client.query('truncate users, orders, items restart identity');
    const real = await perform(realTables(client), sequence);
    expect(await perform(fakeTables(), sequence)).toEqual(real);
    for (const { method, code } of real) seen.add(`${method} ${code ?? 'ok'}`);
  });
  await fc.assert(property, { seed: Number(process.env.KIT_SEED ?? 4), numRuns: 300 });

  // The sequences must have reached each kind of refusal, or they prove little.
  const refusals = ['insert', 'update', 'upsert'].flatMap((method) =>
    ['ok', '23502', '23503', '23505', '25P02'].map((code) => `${method} ${code}`),
  );
  const others = ['delete 23503', 'upsert 42P10', 'insert 22021', 'transaction 25P02'];
  expect([...seen]).toEqual(expect.arrayContaining([...refusals, ...others, 'transaction ok']));
});
