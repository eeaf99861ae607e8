import { once } from 'node:events';
import { connect as connectSocket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, inject, test } from 'vitest';
import { connect, useBroker, value } from '../../test/harness.js';
import { database } from '../index.js';
import { connectBackend } from '../wire/connect.js';
import { frame, int32 } from '../wire/frames.js';
import { query } from '../wire/messages.js';

useBroker();

function changed(url: string, change: Partial<URL>) {
  return Object.assign(new URL(url), change).href;
}

test('admits only its own secret, user and database', async (t) => {
  const { url } = await database(t);
  const other = await database(t, { isolation: 'clone' });

  expect(new URL(url).hostname).toBe('127.0.0.1');
  await expect(connect(t, changed(url, { password: 'guess' }))).rejects.toMatchObject({
    code: '28P01',
  });
  await expect(
    connect(t, changed(url, { password: new URL(inject('serverUrl')).password })),
  ).rejects.toMatchObject({ code: '28P01' });
  await expect(
    connect(t, changed(url, { password: new URL(other.url).password })),
  ).rejects.toMatchObject({ code: '3D000' });
  await expect(connect(t, changed(url, { username: 'app' }))).rejects.toThrow(
    'options=-c%20role%3Dapp',
  );
});

test.for(['rollback', 'reset'] as const)(
  '%s: a bad setting fails the login',
  async (isolation, t) => {
    const db = await database(t, { isolation });
    await expect(connect(t, db.url, { options: '-c work_mem=lots' })).rejects.toThrow(
      'invalid value for parameter "work_mem"',
    );
    expect(await value(db, 'select 1')).toBe(1);
  },
);

test.for([
  ['an oversized start-up packet', int32(2 ** 30)],
  ['a negative length', int32(-1)],
  ['an HTTP request', Buffer.from('GET / HTTP/1.1\r\n\r\n')],
  ['an old protocol', Buffer.concat([int32(8), int32(2 << 16)])],
  [
    'a packet without its last NUL',
    Buffer.concat([int32(12), int32(3 << 16), Buffer.from('user')]),
  ],
] as const)('closes a connection that opens with %s', async ([, bytes], t) => {
  const db = await database(t);
  const socket = connectSocket(Number(new URL(db.url).port), '127.0.0.1').resume();

  socket.write(bytes);

  await once(socket, 'close');
  expect(await value(db, 'select 1')).toBe(1);
});

test('a malformed frame costs its connection and its open transaction, and nothing else', async (t) => {
  const db = await database(t);
  await db.query("insert into items (name) values ('kept')");
  const garbage = fc.tuple(fc.constantFrom(...'QPBDECFz'), fc.uint8Array({ maxLength: 12 }));
  const frames = fc
    .sample(garbage, { seed: 1, numRuns: 60 })
    .map(([type, body]) => frame(type, Buffer.from(body)));

  for (const bad of [Buffer.concat([Buffer.from('Q'), int32(2 ** 30)]), ...frames]) {
    const backend = await connectBackend(db.url);
    backend.tap = () => {};
    const closed = new Promise<void>((resolve) => (backend.onLost = resolve));
    for (const each of [query(Buffer.from('begin; delete from items')), bad, frame('?')])
      backend.out.add(each);
    await closed;
  }

  expect(await value(db, 'select name from items')).toBe('kept');
});

test.for(['rollback', 'reset'] as const)(
  '%s: a client that does not read holds the server back',
  async (isolation, t) => {
    const db = await database(t, { isolation });
    const client = await connect(t, db.url);
    const observer = await connect(t, inject('serverUrl'));
    const pid = await value(client, 'select pg_backend_pid()');

    client.connection.stream.pause();
    const result = client.query("select repeat('x', 100000) from generate_series(1, 600)");
    const waitsFor = () =>
      value(observer, `select wait_event from pg_stat_activity where pid = ${pid}`);
    await expect.poll(waitsFor, { timeout: 20_000 }).toBe('ClientWrite');
    await sleep(500);

    expect(await waitsFor()).toBe('ClientWrite');
    client.connection.stream.resume();
    expect((await result).rowCount).toBe(600);
  },
);

test("a limit on idle transactions does not end the test's own", async (t) => {
  const db = await database(t);
  const client = await connect(t, db.url, { idle_in_transaction_session_timeout: 400 });
  await client.query("insert into items (name) values ('a')");

  await sleep(600);

  expect(await value(client, 'show idle_in_transaction_session_timeout')).toBe('400ms');
});
