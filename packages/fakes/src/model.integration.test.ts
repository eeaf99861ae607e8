import { database } from '@kit/db';
import fc from 'fast-check';
import { expect, test, type TestContext } from 'vitest';
import { fakeTables } from '../test/fake-tables.js';
import { realTables } from '../test/real-tables.js';
import { perform, READ_EVERYTHING, SEED, stepOn, TENANTS, type Step } from '../test/steps.js';

/** Gives each outcome that came up, as "method code" and as "method constraint". */
async function compareOn(t: TestContext, tables: Parameters<typeof stepOn>, seed: Step[]) {
  const db = await database(t, { isolation: 'clone' });
  const client = await db.pool.connect();
  t.onTestFinished(() => client.release());
  const seen = new Set();

  const steps = fc.array(stepOn(...tables), { maxLength: 40, size: 'max' });
  const property = fc.asyncProperty(fc.boolean(), steps, async (seeded, random) => {
    const sequence = [...(seeded ? seed : []), ...random, ...READ_EVERYTHING];
    await client.query(`truncate ${[...new Set(tables)].join()} restart identity`);
    const real = await perform(realTables(client), sequence);
    expect(await perform(fakeTables(), sequence)).toEqual(real);
    for (const { method, code, constraint } of real)
      seen.add(`${method} ${code ?? 'ok'}`).add(`${method} ${constraint}`);
  });
  await fc.assert(property, { seed: Number(process.env.KIT_SEED ?? 4), numRuns: 300 });
  return [...seen];
}

const onWrites = (...outcomes: string[]) =>
  ['insert', 'update', 'upsert'].flatMap((method) =>
    outcomes.map((outcome) => `${method} ${outcome}`),
  );

// The sequences must have reached each kind of refusal, or they prove little.
test('the fake and Postgres agree on random sequences', { timeout: 300_000 }, async (t) => {
  expect(await compareOn(t, ['users', 'users', 'orders', 'items'], SEED)).toEqual(
    expect.arrayContaining([
      ...onWrites('ok', '23502', '23503', '23505', '25P02'),
      ...['delete 23503', 'upsert 42P10', 'insert 22021', 'transaction 25P02', 'transaction ok'],
    ]),
  );
});

test('they agree on checks, types, and every sort of key', { timeout: 300_000 }, async (t) => {
  expect(await compareOn(t, ['tenants', 'members', 'members', 'invoices'], TENANTS)).toEqual(
    expect.arrayContaining([
      ...onWrites('ok', '22P02', '22001', 'adult', 'live_email', 'tenants_owner_fkey'),
      ...['insert one_elder', 'insert billed_to', 'update billed_to', 'delete a_guest_has_a_host'],
      ...['delete invoices_tenant_member_fkey', 'transaction tenants_owner_fkey', 'get 22P02'],
    ]),
  );
});
