import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test, vi, type TestContext } from 'vitest';
import { connect, useBroker, value } from '../../test/harness.js';
import { parse, synced } from '../../test/oracle.js';
import { database } from '../index.js';
import { connectBackend } from '../wire/connect.js';
import { typeOf } from '../wire/frames.js';

useBroker();

beforeEach(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));

async function two(t: TestContext) {
  const { url } = await database(t);
  return [await connect(t, url), await connect(t, url), url] as const;
}

const COUNT = 'select count(*)::int from items';
const ADD = "insert into items (name) values ('a')";

test.for([
  'begin isolation level repeatable read; table items',
  'begin; select from countries for update',
  'begin; lock items in share mode',
  'begin; select pg_advisory_xact_lock(1)',
  'begin; declare c cursor for table items',
  "begin; do $$ begin insert into documents values ('c'); end $$",
])('after %s, a writer waits', async (sql, t) => {
  const [a, b] = await two(t);
  await a.query(sql);
  const writing = b.query(ADD);
  await sleep(100);

  expect(await value(a, COUNT)).toBe(0);
  await a.query('commit');
  await writing;
  expect(await value(a, COUNT)).toBe(1);
});

test('a lost update shows, as on Postgres', async (t) => {
  const [a, b] = await two(t);
  await a.query("insert into items (name, n) values ('stock', 10)");
  await Promise.all([a.query('begin'), b.query('begin')]);
  const seen = [await value(a, 'select n from items'), await value(b, 'select n from items')];
  await a.query(`update items set n = ${seen[0]} - 1; commit`);
  await b.query(`update items set n = ${seen[1]} - 1; commit`);

  expect(await value(a, 'select n from items')).toBe(9);
});

test('savepoints and a read-only mode last while a transaction stands aside', async (t) => {
  const [a, b] = await two(t);
  await a.query('begin; savepoint s; table items');
  await b.query(ADD);
  await a.query('delete from items; rollback to s; commit; begin read only; table items');
  expect(await value(b, COUNT)).toBe(1);

  await expect(a.query('delete from items')).rejects.toMatchObject({ code: '25006' });
});

test('a login with settings, and a Parse alone, do not wait for a writer', async (t) => {
  const [a, , url] = await two(t);
  await a.query(`begin; ${ADD}`);

  const backend = await connectBackend(url, new Map([['timezone', 'Asia/Tokyo']]));
  t.onTestFinished(() => backend.close());
  const answers: string[] = [];
  for (const message of synced(parse('delete from items', 'named')))
    backend.send(message, (answer) => answers.push(typeOf(answer)));
  await backend.drain();

  expect([answers, backend.parameters.get('TimeZone')]).toEqual([['1'], 'Asia/Tokyo']);
  await expect(connect(t, url, { options: '-c no_such=1' })).rejects.toMatchObject({
    code: '42704',
  });
  expect(await value(a, COUNT)).toBe(1);
});

test('SKIP LOCKED works beside a transaction on another table', async (t) => {
  const [a, b] = await two(t);
  await a.query("begin; update documents set body = ''");
  const polled = b.query('select from countries for update skip locked');
  await sleep(100);
  await a.query('commit');

  expect((await polled).rowCount).toBe(2);
});
