import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startRedis } from '@kit/containers';
import { Redis } from 'ioredis';
import { createClient } from 'redis';
import { beforeEach, expect, test, vi, type TestContext } from 'vitest';
import { innerTest } from '../../test/harness.js';
import { redis, setupRedis } from './index.js';

beforeEach(() => {
  vi.unstubAllEnvs();
  vi.stubEnv('KIT_BACKEND', 'local');
  vi.stubEnv('KIT_REDIS_IMAGE', '');
});

function connect(t: TestContext, url: string) {
  const client = new Redis(url, { retryStrategy: () => null });
  t.onTestFinished(() => client.disconnect());
  return client;
}

/** A server that the test treats as someone else's. Every database but `free` holds a key. */
async function externalServer(t: TestContext, free: number[]) {
  const server = await startRedis();
  t.onTestFinished(server.stop);
  const owner = connect(t, server.url);
  for (let database = 1; database < 64; database++) {
    if (!free.includes(database)) await owner.multi().select(database).set('theirs', 1).exec();
  }
  vi.stubEnv('KIT_BACKEND', '');
  vi.stubEnv('KIT_REDIS_URL', server.url);
  return { owner, state: async () => [await owner.info('keyspace'), await owner.acl('USERS')] };
}

test('ioredis and node-redis share a keyspace that starts empty', async (t) => {
  t.onTestFinished(await setupRedis()());
  for (const round of ['first', 'second']) {
    const { scope, end } = innerTest();
    const { url } = await redis(scope);
    const [io, node] = [connect(t, url), await createClient({ url }).connect()];

    expect(await io.dbsize()).toBe(0);
    await io.set('key', round);
    expect(await node.get('key')).toBe(round);
    await expect(node.select(0)).rejects.toThrow('NOPERM');
    await expect(io.flushall()).rejects.toThrow('NOPERM');

    await end();
    await expect(node.set('late', 1).finally(() => node.destroy())).rejects.toThrow('NOPERM');
  }
});

test("more tests than databases wait their turn, across runs, and nobody's keys are lost", async (t) => {
  const { state } = await externalServer(t, [3, 7]);
  const before = await state();
  const [tests, tearDowns]: [Promise<unknown>[], (() => Promise<void>)[]] = [[], []];

  for (const run of ['a', 'b']) {
    tearDowns.push(await setupRedis()());
    for (let n = 0; n < 30; n++) {
      const { scope, end } = innerTest(run);
      const use = async ({ url }: { url: string }) => {
        const client = connect(t, url);
        return [
          await client.incr('count'),
          await client.incr('count'),
          await client.dbsize(),
        ].join();
      };
      tests.push(redis(scope).then(use).finally(end));
    }
  }

  expect(new Set(await Promise.all(tests))).toEqual(new Set(['1,2,1']));
  for (const tearDown of tearDowns) await tearDown();
  expect(await state()).toEqual(before);
});

test('with no empty database it says so, and flushes nothing', async (t) => {
  const { state } = await externalServer(t, []);
  t.onTestFinished(await setupRedis()());
  const before = await state();

  await expect(redis(t)).rejects.toThrow('has no empty database');
  expect(await state()).toEqual(before);
});

test('works on a server that forbids ACL', async (t) => {
  const { owner } = await externalServer(t, [5]);
  await owner.acl('SETUSER', 'default', '-acl');
  t.onTestFinished(await setupRedis()());

  expect(await connect(t, (await redis(t)).url).incr('count')).toBe(1);
});

test('a killed run leaves no key and no user on an external server', async (t) => {
  const { state } = await externalServer(t, [5]);
  const before = await state();
  const script = `const { setupRedis, redis } = await import('${new URL('../../dist/redis/index.js', import.meta.url).href}');
    await setupRedis()();
    process.send(await redis({ task: { name: 'killed' }, onTestFinished() {} }));`;
  const run = spawn(process.execPath, ['--input-type=module', '-e', script], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  t.onTestFinished(() => void run.kill('SIGKILL'));
  const [{ url }] = await once(run, 'message');
  await connect(t, url).set('key', 1);

  run.kill('SIGKILL');

  await expect.poll(state, { timeout: 30_000 }).toEqual(before);
});

test('without the global set-up, it says what to add', async (t) => {
  await expect(redis(t)).rejects.toThrow('export default setupRedis();');
});
