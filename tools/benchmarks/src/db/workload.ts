import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Queryable {
  query(sql: string, values?: unknown[]): Promise<{ rows: Record<string, unknown>[] }>;
}

export function tableNames(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `t${index}`);
}

/** Tables chained by foreign keys. Seed rows go into the first, which the test also writes to. */
export function schema(tables: number, seedRows = 0): string {
  const creates = tableNames(tables).map((name, index) => {
    const parent = index === 0 ? '' : ` references t${index - 1}`;
    return `create table ${name} (id serial primary key, parent int${parent}, name text not null);`;
  });
  return [
    ...creates,
    `insert into t0 (name) select 'seed' from generate_series(1, ${seedRows});`,
  ].join('\n');
}

/** Empties every table, each before the one that it refers to. */
export function deleteAll(tables: number): string {
  return tableNames(tables)
    .reverse()
    .map((name) => `delete from ${name}`)
    .join(';');
}

export function writeSchema(folder: string, name: string, sql: string): string {
  const file = join(folder, `${name}.sql`);
  writeFileSync(file, sql);
  return file;
}

/** Five inserts and five selects. */
export async function oneTest(db: Queryable): Promise<void> {
  let parent: unknown = null;
  for (const table of tableNames(5)) {
    const inserted = await db.query(
      `insert into ${table} (parent, name) values ($1, $2) returning id`,
      [parent, table],
    );
    parent = inserted.rows[0]?.id;
    assert.equal(
      (await db.query(`select name from ${table} where id = $1`, [parent])).rows[0]?.name,
      table,
    );
  }
}
