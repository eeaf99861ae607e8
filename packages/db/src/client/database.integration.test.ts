import { beforeEach, describe, expect, test, vi } from 'vitest';
import { borrow, connect, innerTest, useBroker, value } from '../../test/harness.js';
import { database } from '../index.js';
import { ISOLATIONS } from '../isolation/slot.js';

useBroker();

beforeEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

describe.for(ISOLATIONS)('%s', (isolation) => {
  test('the url, the pool and query see the same data, under fake timers too', async (t) => {
    vi.useFakeTimers();
    const db = await database(t, { isolation });
    await db.query('insert into items (name) values ($1)', ['a']);

    expect(await value(db.pool, 'select name from items')).toBe('a');
    expect(await value(await connect(t, db.url), 'select name from items')).toBe('a');
    expect(await database(t, { isolation })).toBe(db);
  });

  test('truncate empties the named tables and no others', async (t) => {
    const db = await database(t, { isolation });
    await db.query(`insert into items (name) values ('a'); insert into parts (item_id) values (1);
      insert into events values (1); insert into "Odd Name" values (1)`);

    await expect(db.truncate('items')).rejects.toThrow(
      'truncate() will not empty items: the foreign key parts_item_id_fkey of parts refers to it.',
    );
    await expect(db.truncate('itemz')).rejects.toThrow('there is no table itemz');
    await expect(db.truncate('countries;select')).rejects.toThrow(
      'there is no table countries;select',
    );
    await db.truncate('public.items', 'parts', 'events', '"Odd Name"');

    const counts = ['items', 'parts', 'events', '"Odd Name"', 'countries'].map(
      (table) => `(select count(*)::int from ${table})`,
    );
    expect(await value(db, `select array[${counts.join()}]`)).toEqual([0, 0, 0, 0, 2]);
  });

  test('a failed test shows its last statements, and a passed one nothing', async () => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    for (const state of ['pass', 'fail']) {
      const { db, end } = await borrow({ isolation });
      await db.query('select 1');
      await db.query('select $1::text,\n  $2::text', ['a', null]);
      await end(state);
    }

    expect(printed.mock.calls).toEqual([
      [`The last SQL of "the inner test":\n  select 1\n  select $1::text, $2::text  -- 'a', null`],
    ]);
  });

  test("KIT_KEEP=1 keeps a failed test's data, and prints how to connect", async (t) => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    vi.stubEnv('KIT_KEEP', '1');
    const { db, end } = await borrow({ isolation });
    await db.query("insert into items (name) values ('evidence')");
    await end('fail');

    const [, url = ''] = /psql '(.+)'/.exec(printed.mock.calls.join()) ?? [];
    expect(await value(await connect(t, url), 'select name from items')).toBe('evidence');
  });
});

test('truncate leaves a table that only inherits from the named one', async (t) => {
  const db = await database(t);
  await db.query(
    "create table drafts () inherits (documents); insert into drafts values ('c', 'x')",
  );

  await db.truncate('documents');

  expect(await value(db, 'select array_agg(tenant) from documents')).toEqual(['c']);
});

test('query still works after the application has ended the pool', async (t) => {
  const db = await database(t);
  await db.pool.end();
  expect(await value(db, 'select 1')).toBe(1);
});

test("a pool's connect hook runs, also for a connection that was opened ahead", async () => {
  for (let i = 0; i < 20; i++) {
    const { db, end } = await borrow();
    const connected = vi.fn();
    db.pool.on('connect', connected);
    await db.query('select pg_sleep(0.005)').finally(end);
    expect(connected).toHaveBeenCalledOnce();
  }
});

test('reset really commits: a notification arrives', async (t) => {
  const db = await database(t, { isolation: 'reset' });
  const listener = await connect(t, db.url);
  await listener.query('listen jobs');
  const heard = new Promise((resolve) => listener.once('notification', resolve));

  await db.query("notify jobs, 'go'");

  expect(await heard).toMatchObject({ payload: 'go' });
});

test('a call after the test has ended is refused', async () => {
  const { scope } = innerTest('timed out');
  scope.task.result.duration = 5000;
  await expect(database(scope)).rejects.toThrow('"timed out"');
});
