import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { borrow, connect, useBroker, value } from '../../test/harness.js';
import { database } from '../index.js';

useBroker(undefined, ['migrations', 'functions']);

test('a session expires after a day', async (t) => {
  const db = await database(t);
  await db.query('create table sessions (expires_at timestamptz)');
  await db.setTime(new Date('2030-01-01T00:00:00Z'));
  await db.query("insert into sessions values (now() + interval '1 day')");

  await db.setTime(new Date('2030-01-02T00:01:00Z'));

  expect((await db.query('select from sessions where expires_at > now()')).rowCount).toBe(0);
});

test('every clock follows setTime, and runs on', async (t) => {
  const db = await database(t);
  await db.setTime(new Date('1999-06-15T12:00:00Z'));
  await db.query('insert into stamps default values');
  await db.query('update touched set at = null');
  const clocks = [
    '(table touched)',
    'at',
    'made',
    'local',
    'day',
    'current_date',
    'clock_timestamp()',
    'statement_timestamp()',
    'timeofday()::timestamptz',
  ];

  expect(
    await value(
      db,
      `select array[${clocks.map((each) => `to_char(${each}, 'YYYY-MM')`).join()}] from stamps`,
    ),
  ).toEqual(clocks.map(() => '1999-06'));
  expect(await value(db, 'select now() > at from stamps')).toBe(true);
});

test('the next test is back in the present', async () => {
  for (let round = 0; round < 4; round++) {
    const { db, end } = await borrow();
    expect(Math.abs((await value(db, 'select now()')).getTime() - Date.now())).toBeLessThan(
      600_000,
    );
    await db.setTime(new Date(0)).finally(end);
  }
});

test.for(["select 'today'::date", 'select pg_sleep_until(now())'])(
  '%s is refused once the clock has moved',
  async (sql) => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    const { db, end } = await borrow();
    await db.query(sql);
    await db.setTime(new Date(0));

    await expect(db.query(sql)).rejects.toThrow("isolation: 'reset'");
    await expect(end()).rejects.toThrow('cannot work here');
  },
);

test('setTime is refused with real sessions, and for what is no date', async (t) => {
  for (const isolation of ['reset', 'clone'] as const)
    await expect((await database(t, { isolation })).setTime(new Date())).rejects.toThrow(
      "only with isolation: 'rollback'",
    );
  await expect((await database(t)).setTime(new Date(NaN))).rejects.toThrow('a valid Date');
});

test('a transaction keeps the time of its BEGIN, also while it stands aside', async (t) => {
  const db = await database(t);
  const client = await connect(t, db.url);
  await client.query('begin');
  await sleep(5);
  await db.query('insert into stamps default values');

  expect(await value(client, 'select now() < at from stamps')).toBe(true);
});

test.for([
  ['a transaction', 'begin; select 1; commit'],
  ['a failure', 'select 1 / 0'],
  ['RESET ALL', 'reset all'],
  ['a setting', "set work_mem = '5MB'"],
  ['nothing', 'select 1'],
])('statements on their own each have a time and an id, also after %s', async ([, between], t) => {
  const db = await database(t);
  const read = async (values?: number[]) => {
    const { rows } = await db.query<{ time: string; id: string }>(
      `select extract(epoch from now())::numeric(20, 6) as time, txid_current() as id ${values ? 'limit $1' : ''}`,
      values,
    );
    return [Number(rows[0]!.time), Number(rows[0]!.id)];
  };
  await read();
  await db.setTime(new Date('2040-01-01'));

  const seen = [await read()];
  for (const values of [undefined, [1]]) {
    await db.query(between!).catch(() => undefined);
    seen.push(await read(values), await read(values));
  }

  expect(seen[0]![0]).toBeGreaterThan(Date.parse('2040-01-01') / 1000);
  for (const column of [0, 1]) {
    const values = seen.map((row) => row[column]!);
    expect(values).toEqual([...new Set(values)].sort((a, b) => a - b));
  }
});

test('a deferred trigger sees the time of the statement that it follows', async (t) => {
  const db = await database(t);
  await db.query(`create table times (at timestamptz default now(), at_commit timestamptz);
    create function note() returns trigger language plpgsql as 'begin update times set at_commit = now(); return null; end';
    create constraint trigger note after insert on times initially deferred for each row execute function note()`);

  await db.query('insert into times default values');

  expect((await db.query('select at = at_commit as same from times')).rows).toEqual([
    { same: true },
  ]);
});

test('an immutable function that the planner calls sees the time of its statement', async (t) => {
  const db = await database(t);
  await db.query(`create function inner_now() returns timestamptz language plpgsql as 'begin return current_timestamp; end';
    create function fixed() returns timestamptz language plpgsql immutable as 'begin return inner_now(); end'`);

  const { rows } = await db.query('select fixed() = now() as same where $1', [true]);

  expect(rows).toEqual([{ same: true }]);
});
