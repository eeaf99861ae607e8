import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { drizzle } from 'drizzle-orm/node-postgres';
import * as columns from 'drizzle-orm/pg-core';
import knex from 'knex';
import { Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import copy from 'pg-copy-streams';
import Cursor from 'pg-cursor';
import postgres from 'postgres';
import { DataSource, EntitySchema } from 'typeorm';
import { expect, test } from 'vitest';
import { inEveryMode, outcome, story, STORY, type Library } from '../../test/drivers.js';
import { useBroker } from '../../test/harness.js';

useBroker();

const named = (rows: any[]) => rows.map(({ name }) => name);

async function withClient<Result>(url: string, work: (client: pg.Client) => Promise<Result>) {
  const client = new pg.Client(url);
  await client.connect();
  return work(client).finally(() => client.end());
}

const libraries: Record<string, (url: string) => Promise<unknown>> = {
  'postgres.js'(url) {
    const wrap = (sql: any): Library => ({
      add: (name) => sql`insert into items (name) values (${name})`,
      names: () => sql`select name from items`.then(named),
      transaction: (work) => (sql.savepoint ?? sql.begin)((inner) => work(wrap(inner))),
    });
    const sql = postgres(url);
    return story(wrap(sql)).finally(() => sql.end());
  },
  Kysely(url) {
    const wrap = (db: any): Library => ({
      add: (name) => db.insertInto('items').values({ name }).execute(),
      names: () => db.selectFrom('items').select('name').execute().then(named),
      async transaction(work) {
        if (db.isTransaction) {
          const inner = await db.savepoint('nested').execute();
          return work(wrap(inner)).catch(() => inner.rollbackToSavepoint('nested').execute());
        }
        const tx = await db.startTransaction().setIsolationLevel('serializable').execute();
        await work(wrap(tx)).catch((error: Error) =>
          tx
            .rollback()
            .execute()
            .then(() => Promise.reject(error)),
        );
        return tx.commit().execute();
      },
    });
    const db = new Kysely({
      dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }),
    });
    return story(wrap(db)).finally(() => db.destroy());
  },
  Drizzle(url) {
    const items = columns.pgTable('items', { name: columns.text() });
    const wrap = (db: any): Library => ({
      add: async (name) => db.insert(items).values({ name }),
      names: () => db.select().from(items).then(named),
      transaction: (work) =>
        db.transaction((inner) => work(wrap(inner)), { isolationLevel: 'repeatable read' }),
    });
    const db = drizzle(url);
    return story(wrap(db)).finally(() => db.$client.end());
  },
  Knex(url) {
    const wrap = (db: any): Library => ({
      add: async (name) => db('items').insert({ name }),
      names: () => db('items').pluck('name'),
      transaction: (work) => db.transaction((inner) => work(wrap(inner))),
    });
    const db = knex({ client: 'pg', connection: url, searchPath: ['public'] });
    return story(wrap(db)).finally(() => db.destroy());
  },
  async TypeORM(url) {
    const Item = new EntitySchema<{ id: number; name: string }>({
      name: 'items',
      columns: { id: { type: 'int', primary: true, generated: true }, name: { type: 'text' } },
    });
    const wrap = (manager: any): Library => ({
      add: (name) => manager.insert(Item, { name }),
      names: () => manager.find(Item).then(named),
      transaction: (work) => manager.transaction((inner) => work(wrap(inner))),
    });
    const source = await new DataSource({ type: 'postgres', url, entities: [Item] }).initialize();
    return story(wrap(source.manager)).finally(() => source.destroy());
  },
};

test.for(Object.entries(libraries))('%s', async ([, program]) => {
  expect(await inEveryMode(program)).toEqual(STORY);
});

test('pg: parameters and statement names of many connections at once stay apart', async () => {
  const numbers = Array.from({ length: 8 }, (_, n) => n);
  const results = await inEveryMode((url) =>
    Promise.all(
      numbers.map((n) =>
        withClient(url, async (client) => {
          let sum = 0;
          for (let i = 0; i < 10; i++) {
            sum += (
              await client.query({ name: 'same', text: `select $1::int * ${n} as n`, values: [1] })
            ).rows[0].n;
            sum += (await client.query('select $1::int as n', [n])).rows[0].n;
          }
          return sum;
        }),
      ),
    ),
  );
  expect(results).toEqual(numbers.map((n) => 20 * n));
});

test('pg: error fields arrive untouched', async () => {
  const error = await inEveryMode((url) =>
    withClient(url, (client) =>
      client.query("insert into items (name) values ('a'), ('a')").catch((error) => ({ ...error })),
    ),
  );
  expect(error).toMatchObject({
    code: '23505',
    constraint: 'items_name_key',
    routine: '_bt_check_unique',
  });
});

test('pg: a cursor', async () => {
  const read = await inEveryMode((url) =>
    withClient(url, async (client) => {
      const cursor = client.query(
        new Cursor('select generate_series(1, $1::int) as n', [5], { rowMode: 'array' }),
      );
      const batches = [await cursor.read(2), await cursor.read(2)];
      await cursor.close();
      return [batches.flat(2), await outcome(client.query(new Cursor('select 1/0')).read(1))];
    }),
  );
  expect(read).toEqual([[1, 2, 3, 4], 'failed: 22012']);
});

test('pg: COPY streams, both ways', async () => {
  const lines = Array.from({ length: 2000 }, (_, n) => `${n}\t${'x'.repeat(2000)}\n`);
  const result = await inEveryMode((url) =>
    withClient(url, async (client) => {
      const load = (data: string[]) =>
        pipeline(Readable.from(data), client.query(copy.from('copy documents from stdin')));
      await client.query('delete from documents');
      const refused = await outcome(load(['\\N\tno tenant\n', ...lines]));
      await load(lines);
      return [
        refused,
        (await text(
          client.query(copy.to('copy (select * from documents order by tenant::int) to stdout')),
        )) === lines.join(''),
      ];
    }),
  );
  expect(result).toEqual(['failed: 23502', true]);
});

test('postgres.js: a pipelined transaction, a cursor and a cancel', async () => {
  const result = await inEveryMode(async (url) => {
    const sql = postgres(url, { max: 1 });
    const add = (tx: any, name: string) => tx`insert into items (name) values (${name})`;
    await sql.begin((tx) => [add(tx, 'a'), add(tx, 'b')]);
    const failed = await outcome(sql.begin((tx) => [add(tx, 'c'), add(tx, 'a'), add(tx, 'd')]));
    const seen: string[] = [];
    for await (const rows of sql`select name from items order by 1`.cursor(1))
      seen.push(...named(rows));
    const slow = sql`select pg_sleep(60)`.execute();
    const timer = setTimeout(() => slow.cancel(), 300);
    const cancelled = await outcome(slow).finally(() => clearTimeout(timer));
    const after = named(await sql`select name from items order by 1`);
    await sql.end();
    return { failed, seen, cancelled, after };
  });
  expect(result).toEqual({
    failed: 'failed: 23505',
    seen: ['a', 'b'],
    cancelled: 'failed: 57014',
    after: ['a', 'b'],
  });
});

test('a result of 100 MB, in many rows and in one', async () => {
  const sizes = await inEveryMode((url) =>
    withClient(url, async (client) => {
      const { rows } = await client.query(
        "select repeat('x', 1000) as x from generate_series(1, 100000)",
      );
      const big = await client.query('select $1::text as x', ['y'.repeat(20_000_000)]);
      return [rows.reduce((sum, { x }) => sum + x.length, 0), big.rows[0].x.length];
    }),
  );
  expect(sizes).toEqual([100_000_000, 20_000_000]);
});
