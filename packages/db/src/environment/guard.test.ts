import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import { expect, test, type TestContext } from 'vitest';
import { folderWith } from '../../test/files.js';
import { Guard } from './guard.js';

/** A server that hangs up on whoever speaks, and a guard for the database `shop` on it. */
async function guarded(t: TestContext, path?: string) {
  const heard: Buffer[] = [];
  const server = createServer((socket) =>
    socket.on('data', (bytes) => heard.push(bytes) && socket.destroy()),
  );
  await once(path === undefined ? server.listen(0, '127.0.0.1') : server.listen(path), 'listening');
  const { port = 5999 } = server.address() as Partial<AddressInfo>;
  const targets = [{ host: 'localhost', port, database: 'shop', variable: 'URL', source: '.env' }];
  const guard = new Guard({ targets, allowed: [], map: {} });
  t.onTestFinished(() => {
    guard.stop();
    server.close();
  });
  const login = (database: string, host = '127.0.0.1') =>
    new pg.Client({ host, port, database }).connect().catch(({ message }) => message);
  return { guard, server, port, heard, login };
}

test('not a byte is sent for the guarded database, and all else gets through', async (t) => {
  const { login, heard, port, guard } = await guarded(t);

  expect(await login('shop')).toContain(`localhost:${port}/shop, which URL in .env names`);
  expect([heard.length, guard.takeRefusals().length]).toEqual([0, 1]);
  await login('other');
  await once(connect(port, '127.0.0.1').end('GET /shop HTTP/1.1\r\n\r\n').resume(), 'close');
  expect([heard.length, guard.takeRefusals().length]).toEqual([2, 0]);
});

test('its maintenance database is guarded too, unless Kit uses that server', async (t) => {
  const { login, port, guard } = await guarded(t);

  expect(await login('postgres')).toContain(`"postgres" on the server of localhost:${port}/shop`);
  guard.exemptDatabase({ port, database: 'template' });
  expect(await login('postgres')).not.toContain('Kit refused');
  expect(await login('shop')).toContain('Kit refused');
});

test("the server's socket file is the same server", async (t) => {
  const folder = folderWith(t, {});
  const { login } = await guarded(t, join(folder, '.s.PGSQL.5999'));
  expect(await login('shop', folder)).toContain('Kit refused');
});

test('what overwrites the variables while a file loads is guarded, and what a test sets later is not', async (t) => {
  const { guard, login, port } = await guarded(t);
  const env = { DATABASE_URL: '' };
  guard.follow(() => env);
  env.DATABASE_URL = `postgres://localhost:${port}/loaded`;
  guard.settle();
  env.DATABASE_URL = `postgres://localhost:${port}/own`;

  expect(await login('loaded')).toContain('Kit refused');
  expect(await login('own')).not.toContain('Kit refused');
});

test('a guarded server that is not running is explained', async (t) => {
  const { server, login } = await guarded(t);
  await once(server.close(), 'close');
  expect(await login('shop')).toMatch(/ECONNREFUSED.*which URL in .env names.*`env` option/s);
});
