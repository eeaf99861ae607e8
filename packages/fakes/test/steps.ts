import fc from 'fast-check';
import type { Tables } from './fake-tables.js';

const KEYS = {
  users: 'id',
  orders: 'id',
  items: 'sku',
  tenants: 'id',
  members: 'id',
  invoices: 'id',
} as const;
type Table = keyof typeof KEYS;

export type Step =
  { table: Table; method: string; args: unknown[] } | { steps: Step[]; throws: boolean };

// Few values, so that keys collide and references hit.
const id = fc.integer({ min: 1, max: 6 });
const few = fc.integer({ min: 1, max: 3 });
export const uuid = (digit: string) => `00000000-0000-0000-0000-00000000000${digit}`;
const text = fc.constantFrom(
  'a',
  'A',
  'b',
  'ab',
  'a%',
  'a_b',
  '',
  'é',
  '\uFFFD',
  '\uD83D',
  '😀',
  'a\\',
);
const COLUMNS: Record<Table, Record<string, fc.Arbitrary<unknown>>> = {
  users: {
    id,
    email: fc.oneof({ arbitrary: text, weight: 40 }, fc.constant('a\0')),
    team: fc.integer({ min: 1, max: 2 }),
    nick: fc.constantFrom('a', 'b'),
    score: fc.constantFrom(-1.5, 0, 2, 10, NaN, Infinity),
    big: fc.constantFrom(-1n, 9n, 10n, 2n ** 60n, 2n ** 60n + 1n),
    born: fc.constantFrom(-1, 0, 1, 1e12).map((time) => new Date(time)),
    boss: id,
  },
  orders: { id, owner: id, parent: id },
  items: {
    sku: fc.constantFrom('a', 'b', 'c', 'B'),
    order: id,
    checker: id,
    fragile: fc.boolean(),
  },
  tenants: {
    id: fc.oneof({ arbitrary: few, weight: 20 }, fc.constantFrom(1.5, NaN)),
    slug: fc.constantFrom('a', 'b', 'c', '😀😀', 'c   ', 'long'),
    plan: fc.constantFrom('free', 'team', 'enterprise', 'team', 'gold'),
    owner: id,
  },
  members: {
    id,
    tenant: few,
    email: fc.constantFrom('a', 'A', 'b', 'c'),
    inviter: id,
    gone: fc.boolean(),
    age: fc.constantFrom(17, 18, 61, 70),
  },
  invoices: {
    id: fc.constantFrom(
      uuid('a'),
      uuid('A'),
      uuid('b'),
      uuid('c'),
      uuid('d').replaceAll('-', ''),
      'a',
    ),
    tenant: few,
    member: id,
    slug: fc.constantFrom('a', 'b', 'c'),
  },
};
const UNIQUE = {
  users: ['id', 'email', 'big', ['team', 'nick'], 'score'],
  orders: ['id'],
  items: ['sku'],
  tenants: ['id', { name: 'one_slug' }],
  members: ['id', { name: 'live_email' }, 'tenant'],
  invoices: ['id'],
};
const REQUIRED = {
  users: ['email'],
  orders: [],
  items: ['sku'],
  tenants: ['slug'],
  members: ['tenant', 'email'],
  invoices: ['id'],
};

const nullable = (value: fc.Arbitrary<unknown>) => fc.option(value, { freq: 8 });
const merge = (parts: object[]) => Object.assign({}, ...parts);

function filterOn(table: Table) {
  const patterns = fc.string({
    unit: fc.constantFrom('%', '_', 'a', 'B', '\\%', '\\\\', '😀'),
    maxLength: 3,
  });
  const conditions = Object.entries(COLUMNS[table]).map(([column, values]) => {
    const operator = (names: string[], operand: fc.Arbitrary<unknown>) =>
      fc.tuple(fc.constantFrom(...names), operand).map(([name, value]) => ({ [name]: value }));
    const operators = fc.oneof(
      operator(['eq', 'ne', 'gt', 'gte', 'lt', 'lte'], nullable(values)),
      operator(['in', 'notIn'], fc.array(nullable(values), { maxLength: 3 })),
      operator(['isNull'], fc.boolean()),
      ...(column === 'email' ? [operator(['like', 'ilike'], patterns)] : []),
    );
    return fc
      .oneof(nullable(values), operators, operators)
      .map((condition) => ({ [column]: condition }));
  });
  return fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 2 },
      {
        arbitrary: fc.array(fc.oneof(...conditions), { minLength: 1, maxLength: 2 }).map(merge),
        weight: 3,
      },
      tie('filter').map((not) => ({ not })),
      fc.array(tie('filter'), { maxLength: 3 }).map((or) => ({ or })),
      fc.array(tie('filter'), { maxLength: 2 }).map((and) => ({ and })),
    ),
  })).filter;
}

function callOn(table: Table) {
  const columns = COLUMNS[table];
  const key = columns[KEYS[table]]!;
  const field = (name: string) => nullable(columns[name]!).map((value) => ({ [name]: value }));
  const fields = fc
    .array(fc.oneof(...Object.keys(columns).map(field)), { maxLength: 3 })
    .map(merge);
  const row = fc.tuple(...REQUIRED[table].map(field), fields).map(merge);
  const where = filterOn(table);
  const direction = fc.constantFrom('asc', 'desc', 'asc nulls first', 'desc nulls last');
  const order = fc
    .tuple(fc.constantFrom(...Object.keys(columns)), direction)
    .map(([name, way]) => ({ [name]: way }));
  // Ending in the key leaves no ties, whose order Postgres does not promise.
  const orderBy = fc
    .array(order, { maxLength: 2 })
    .map((orders) => [...orders, { [KEYS[table]]: 'asc' }]);
  const query = fc.record(
    { where, orderBy, limit: fc.nat(4), offset: fc.nat(2) },
    { requiredKeys: ['orderBy'] },
  );
  const call = (weight: number, method: string, ...args: fc.Arbitrary<unknown>[]) => ({
    weight,
    arbitrary: fc.tuple(...args).map((values): Step => ({ table, method, args: values })),
  });
  return fc.oneof(
    call(6, 'insert', row),
    call(2, 'insert', fc.array(row, { minLength: 1, maxLength: 3 })),
    call(4, 'update', key, fields),
    call(2, 'upsert', row, fc.record({ on: fc.constantFrom<unknown>(...UNIQUE[table]) })),
    call(2, 'delete', key),
    call(1, 'get', nullable(key)),
    call(
      1,
      'findOne',
      key.map((value) => ({ [KEYS[table]]: value })),
    ),
    call(2, 'count', where),
    call(4, 'find', query),
  );
}

export function stepOn(...tables: Table[]) {
  const call = fc.oneof(...tables.map(callOn));
  return fc.letrec<{ step: Step }>((tie) => ({
    step: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: call, weight: 7 },
      fc.record({ steps: fc.array(tie('step'), { maxLength: 4 }), throws: fc.boolean() }),
    ),
  })).step;
}

/** What a call gave, or the code and constraint that refused it. Any other error fails the test. */
export function outcomeOf(call: Promise<unknown>) {
  return call.then(
    (result) => ({ result }),
    (error) => {
      if (error.code === undefined) throw error;
      return { code: error.code, constraint: error.constraint };
    },
  );
}

/** Runs the steps, going on after each refusal, and gives a log of them with their outcomes. */
export async function perform(tables: Tables, steps: Step[], log: any[] = []) {
  for (const step of steps) {
    const call =
      'table' in step
        ? (tables[step.table] as any)[step.method](...step.args)
        : tables.transaction(async () => {
            await perform(tables, step.steps, log);
            if (step.throws) throw Object.assign(new Error(), { code: 'thrown' });
          });
    const outcome = await outcomeOf(call);
    log.push({ ...('table' in step ? step : { method: 'transaction' }), ...outcome });
  }
  return log;
}

export const READ_EVERYTHING = Object.entries(KEYS).map(([table, key]): Step => ({
  table: table as Table,
  method: 'find',
  args: [{ orderBy: [{ [key]: 'asc' }] }],
}));

/** Rows with every kind of reference between them, a diamond of cascade and restrict included. */
export const SEED: Step[] = [
  {
    table: 'users',
    method: 'insert',
    args: [
      [
        { email: 'a', team: 1, nick: 'a', big: 2n ** 60n },
        { email: 'b', boss: 1, score: NaN },
        { email: '😀', born: new Date(0) },
      ],
    ],
  },
  {
    table: 'orders',
    method: 'insert',
    args: [[{ owner: 2 }, { owner: 3, parent: 1 }, { owner: 3 }]],
  },
  {
    table: 'items',
    method: 'insert',
    args: [
      [
        { sku: 'a', order: 2 },
        { sku: 'b', order: 3, checker: 3 },
      ],
    ],
  },
];

/** Tenants and members that refer to each other, with a soft-deleted twin and a guest. */
export const TENANTS: Step[] = [
  {
    throws: false,
    steps: [
      { table: 'tenants', method: 'insert', args: [[{ slug: 'a', owner: 1 }, { slug: 'b' }]] },
      {
        table: 'members',
        method: 'insert',
        args: [
          [
            { tenant: 1, email: 'a', age: 70 },
            { tenant: 1, email: 'A', gone: true, inviter: 1 },
            { tenant: 2, email: 'b' },
            { tenant: 2, inviter: 2 },
          ],
        ],
      },
    ],
  },
  {
    table: 'invoices',
    method: 'insert',
    args: [
      [
        { id: uuid('a'), tenant: 1, member: 1 },
        { id: uuid('b'), slug: 'b' },
      ],
    ],
  },
];
