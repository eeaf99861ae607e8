// The repository's methods, each written as the one SQL statement that it claims to stand for.
import type { PoolClient } from 'pg';
import type { Tables } from './fake-tables.js';

type Bind = (value: unknown) => string;

const SIGNS: Record<string, string> = {
  eq: '=',
  ne: '<>',
  gt: '>',
  gte: '>=',
  lt: '<',
  lte: '<=',
  like: 'like',
  ilike: 'ilike',
};

const TARGETS: Record<string, string> = {
  one_slug: 'on constraint one_slug',
  live_email: '(tenant, lower(email)) where gone is not true',
};

const quoted = (names: string[]) => names.map((name) => `"${name}"`).join();

function condition(column: string, operator: string, operand: any, bind: Bind) {
  if (operator === 'isNull') return `"${column}" is ${operand ? '' : 'not'} null`;
  if (operator === 'in') return `"${column}" = any(${bind(operand)})`;
  if (operator === 'notIn') return `"${column}" <> all(${bind(operand)})`;
  return `"${column}" ${SIGNS[operator]} ${bind(operand)}`;
}

function where(filter: object, bind: Bind): string {
  const parts = Object.entries(filter).flatMap(([key, part]) => {
    if (key === 'not') return `not ${where(part, bind)}`;
    if (key === 'and' || key === 'or') {
      return `(${[key === 'and', ...part.map((each: object) => where(each, bind))].join(` ${key} `)})`;
    }
    if (part === null) return `"${key}" is null`;
    const operators = part.constructor === Object ? part : { eq: part };
    return Object.entries(operators).map(([name, operand]) => condition(key, name, operand, bind));
  });
  return `(${['true', ...parts].join(' and ')})`;
}

function realTable(client: PoolClient, table: string, key: string) {
  async function run(sql: (bind: Bind) => string) {
    const values: unknown[] = [];
    const { rows } = await client.query(
      sql((value) => `$${values.push(value)}`),
      values,
    );
    return rows.map((row) =>
      typeof row.big === 'string' ? { ...row, big: BigInt(row.big) } : row,
    );
  }
  function insert(rows: any[], bind: Bind) {
    const columns = [...new Set([key, ...rows.flatMap(Object.keys)])];
    const tuples = rows.map(
      (row) => `(${columns.map((name) => (name in row ? bind(row[name]) : 'default')).join()})`,
    );
    return `insert into ${table} (${quoted(columns)}) values ${tuples.join()}`;
  }
  const set = (row: object, bind: Bind) =>
    Object.entries(row)
      .map(([name, value]) => `"${name}" = ${bind(value)}`)
      .join() || `${key} = ${table}.${key}`;
  const select = (filter: object, rest = '') =>
    run((bind) => `select * from ${table} where ${where(filter, bind)} ${rest}`);

  return {
    async insert(input: any) {
      const rows = await run((bind) => `${insert([input].flat(), bind)} returning *`);
      return Array.isArray(input) ? rows : rows[0];
    },
    get: async (id: unknown) => (await select({ [key]: { eq: id } }))[0],
    findOne: async (filter: object) => (await select(filter))[0],
    count: async (filter: object) => (await select(filter)).length,
    find({ where = {}, orderBy, limit = 'all', offset = 0 }: any) {
      const order = orderBy
        .flatMap(Object.entries)
        .map(([name, way]: string[]) => `"${name}" ${way}`);
      return select(where, `order by ${order.join()} limit ${limit} offset ${offset}`);
    },
    update: async (id: unknown, changes: object) =>
      (
        await run(
          (bind) =>
            `update ${table} set ${set(changes, bind)} where ${key} = ${bind(id)} returning *`,
        )
      )[0],
    upsert: async (row: object, { on = key }: any = {}) =>
      (
        await run(
          (bind) =>
            `${insert([row], bind)} on conflict ${TARGETS[on.name] ?? `(${quoted([on].flat())})`} do update set ${set(row, bind)} returning *`,
        )
      )[0],
    delete: async (id: unknown) =>
      (await run((bind) => `delete from ${table} where ${key} = ${bind(id)} returning *`)).length >
      0,
  };
}

/** The tables of testdata/migrations, on one connection. */
export function realTables(client: PoolClient) {
  let depth = 0;
  async function transaction(work: () => Promise<unknown>) {
    const [begin, commit, rollback] =
      depth++ === 0
        ? // The select makes an aborted transaction say so, where commit alone would be silent.
          ['begin', 'select; commit', 'rollback']
        : ['savepoint s', 'release s', 'rollback to s; release s'];
    let begun = false;
    try {
      await client.query(begin);
      begun = true;
      const result = await work();
      await client.query(commit);
      return result;
    } catch (error) {
      if (begun) await client.query(rollback);
      throw error;
    } finally {
      depth--;
    }
  }
  const tables = {
    users: realTable(client, 'users', 'id'),
    orders: realTable(client, 'orders', 'id'),
    items: realTable(client, 'items', 'sku'),
    tenants: realTable(client, 'tenants', 'id'),
    members: realTable(client, 'members', 'id'),
    invoices: realTable(client, 'invoices', 'id'),
    transaction,
  };
  return tables as unknown as Tables;
}
