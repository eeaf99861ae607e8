import { beforeEach, describe, expect, test, vi } from 'vitest';
import { borrow, connect, innerTest, useBroker, value } from '../../test/harness.js';
import { database, type Database } from '../index.js';
import { ISOLATIONS } from './slot.js';

useBroker();

beforeEach(() => void vi.spyOn(console, 'error').mockImplementation(() => {}));

const EVERYTHING = `select json_build_object(
  'items', (select count(*) from items), 'events', (select count(*) from events), 'view', (table item_count),
  'countries', (select json_agg(c order by code) from countries c),
  'ids', array[nextval('items_id_seq'), nextval('parts_id_seq'), nextval('countries_n_seq')],
  'relations', (select string_agg(relname, ' ' order by relname) from pg_class where oid > 16383 and relkind in ('r', 'i') and relname !~ 'toast'),
  'columns', (select count(*) from pg_attribute where attrelid = 'items'::regclass), 'mood', enum_range(null::mood),
  'estimate', (select reltuples from pg_class where relname = 'countries'),
  'objects', (select count(*) from pg_largeobject_metadata), 'cursors', (select count(*) from pg_cursors where name <> ''),
  'prepared', (select count(*) from pg_prepared_statements where name !~ '^kit_'),
  'locks', (select count(*) from pg_locks join pg_database d on d.oid = database where locktype = 'advisory' and datname = current_database()),
  'settings', array[current_user, current_setting('app.tenant', true), current_setting('work_mem')])`;

const LEAKS: Record<string, (db: Database) => Promise<unknown>> = {
  rows: (db) =>
    db.query(
      "insert into items (name) values ('a'); insert into parts default values; insert into events values (1)",
    ),
  'seed rows': (db) =>
    db.query(
      "update countries set name = 'x' where code = 'fr'; delete from countries where code = 'jp'",
    ),
  'a refused insert': (db) =>
    db.query("insert into items (name, n) values ('a', -1)").catch(() => {}),
  sequences: (db) =>
    db.query("select setval('items_id_seq', 50, false), nextval('countries_n_seq')"),
  'a restarted sequence': (db) =>
    db.query("truncate countries restart identity; select nextval('countries_n_seq')"),
  'a schema change': (db) =>
    db.query("alter table items add x int; create table extra (); alter type mood add value 'x'"),
  'a refreshed view': (db) =>
    db.query("insert into items (name) values ('a'); refresh materialized view item_count"),
  'a large object': (db) => db.query('select lo_create(0)'),
  'session state': (db) =>
    db.query(
      "set work_mem = '9MB'; prepare p as select 1; select pg_advisory_lock(1); set role pg_monitor",
    ),
  'a statement prepared in a block': (db) =>
    db.query("do $$ begin execute 'prepare p as select 1'; end $$"),
  'planner statistics': (db) => db.query('analyze countries'),
  'statistics from built SQL': (db) =>
    db.query("do $$ begin execute 'analyze ' || 'countries'; end $$"),
  'a custom setting': (db) => db.query("set app.tenant = 'a'"),
  'a temporary table': (db) =>
    db.query('create temp table items (x int); insert into items values (1)'),
  'a database setting': (db) =>
    db.query(
      "do $$ begin execute format('alter database %I set work_mem = 999', current_database()); end $$",
    ),
  'uncounted rows': (db) =>
    db.query("set track_counts = off; insert into items (name) values ('a')"),
  'reset counters': (db) =>
    db
      .query("insert into items (name) values ('a'); select pg_stat_force_next_flush()")
      .then(() => db.query('select pg_stat_reset()')),
  'an open transaction': async (db) =>
    (await db.pool.connect()).query(
      "begin; insert into items (name) values ('a'); declare c cursor for select 1",
    ),
  'a failed transaction': async (db) =>
    (await db.pool.connect())
      .query("begin; insert into items (name) values ('a'), ('a')")
      .catch(() => {}),
  async 'a running query'(db) {
    const client = await db.pool.connect();
    const started = new Promise((resolve) => client.once('notice', resolve));
    client
      .query(
        "do $$ begin insert into items (name) values ('a'); raise notice 'here'; perform pg_sleep(100); end $$",
      )
      .catch(() => {});
    await started;
  },
};

describe.for(ISOLATIONS)('%s', (isolation) => {
  test.for(Object.entries(LEAKS))('%s does not reach a later test', async ([, leak]) => {
    const fresh = await borrow({ isolation: 'clone' });
    const expected = await value(fresh.db, EVERYTHING).finally(fresh.end);
    const { db, end } = await borrow({ isolation });
    await leak(db);
    await end('fail');

    // More than there are in stock, so the used database is among them unless it was dropped.
    const later = await Promise.all(
      Array.from({ length: isolation === 'clone' ? 1 : 4 }, () => borrow({ isolation })),
    );
    const seen = await Promise.all(
      later.map((each) => value(each.db, EVERYTHING).finally(each.end)),
    );
    expect(seen).toEqual(later.map(() => expected));
  });

  test('a query after the end names the test', async (t) => {
    const { scope, end } = innerTest('forgets to await');
    const db = await database(scope, { isolation });
    const [own, checkedOut] = [await connect(t, db.url), await db.pool.connect()];
    const running = own.query('select pg_sleep(100)').catch((error) => error);
    await end();

    const named = 'came after its test had ended: "forgets to await"';
    expect((await running).message).toContain(named);
    await expect(db.query('select 1')).rejects.toThrow(named);
    await expect(db.pool.connect()).rejects.toThrow(named);
    await expect(own.query('select $1::int', [1])).rejects.toThrow(named);
    await expect(checkedOut.query('select 1')).rejects.toThrow(named);
    await expect(connect(t, db.url)).rejects.toThrow(named);
  });
});

test.for(['rollback', 'reset'] as const)(
  '%s uses its databases again, until dead rows have piled up',
  async (isolation) => {
    async function namesOver(tests: number, rows: number) {
      const names = new Set<string>();
      for (let i = 0; i < tests; i++) {
        const { db, end } = await borrow({ isolation });
        await db.query(
          `insert into documents select 'x', repeat('y', 1000) from generate_series(1, ${rows})`,
        );
        names.add(new URL(db.url).pathname);
        await end();
      }
      return [...names];
    }

    const light = await namesOver(40, 1);
    const heavy = await namesOver(20 * light.length, 150);

    expect(light.length).toBeLessThan(10);
    expect(heavy.filter((name) => !light.includes(name))).not.toEqual([]);
  },
);
