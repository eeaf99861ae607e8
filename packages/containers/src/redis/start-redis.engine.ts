import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GenericContainer, Wait } from 'testcontainers';
import { beforeEach, expect, test, vi } from 'vitest';
import { containerIds, containerOn } from '../../test/engine.js';
import { show, startInRun } from '../../test/runs.js';
import { startAll, startContainer, startPostgres, startRedis } from '../index.js';
import { connectRedis } from './connect.js';

beforeEach(() => void vi.unstubAllEnvs());

async function setting(url: string, name: string) {
  const client = await connectRedis(url);
  return (await client.config('GET', name).finally(() => client.disconnect()))[1];
}

test.for(['container', 'local'])(
  '%s: answers, asks for its password, and stops',
  async (backend) => {
    vi.stubEnv('KIT_BACKEND', backend);
    if (backend === 'local') vi.stubEnv('KIT_REDIS_IMAGE', '');
    const server = await startRedis();

    expect(server.backend).toBe(backend);
    expect(await setting(server.url, 'save')).toBe('');
    await expect(setting(`redis://${new URL(server.url).host}`, 'save')).rejects.toThrow('NOAUTH');

    await server.stop();
    await expect(setting(server.url, 'save')).rejects.toThrow('ECONNREFUSED');
  },
);

test('leaves no process and no folder after SIGKILL', async (t) => {
  const run = await startInRun(t, 'startRedis()', { KIT_BACKEND: 'local', KIT_REDIS_IMAGE: '' });
  const folder = (await setting(run.server.url, 'dir')) ?? '';
  expect(existsSync(folder)).toBe(true);

  run.signal('SIGKILL');

  await expect.poll(() => existsSync(folder), { timeout: 30_000 }).toBe(false);
  await expect(setting(run.server.url, 'save')).rejects.toThrow('ECONNREFUSED');
});

test('takes valkey-server too, and says how to get one when there is neither', async (t) => {
  const real = execFileSync('sh', ['-c', 'command -v redis-server'], { encoding: 'utf8' }).trim();
  const folder = mkdtempSync(join(tmpdir(), 'kit-test-'));
  t.onTestFinished(() => rmSync(folder, { recursive: true }));
  vi.stubEnv('KIT_BACKEND', 'local');
  vi.stubEnv('KIT_REDIS_IMAGE', '');
  vi.stubEnv('PATH', folder);

  await expect(startRedis()).rejects.toThrow('apt-get install redis-server');
  writeFileSync(join(folder, 'valkey-server'), `#!/bin/sh\nexec ${real} "$@"`, { mode: 0o755 });

  await using server = await startRedis();
  expect(await setting(server.url, 'bind')).toBe('127.0.0.1');
});

test('a wrong password for an external server is one error, without it', async () => {
  vi.stubEnv('KIT_BACKEND', 'local');
  vi.stubEnv('KIT_REDIS_IMAGE', '');
  await using own = await startRedis();
  vi.stubEnv('KIT_BACKEND', '');
  vi.stubEnv('KIT_REDIS_URL', Object.assign(new URL(own.url), { password: 'hunter2' }).href);

  await expect(startRedis()).rejects.toThrow(
    /^Cannot use the Redis at KIT_REDIS_URL=redis:\/\/default:\*\*\*@.*WRONGPASS/,
  );
});

test('several servers start together', async () => {
  await using servers = await startAll({ postgres: startPostgres, redis: startRedis });

  expect(await show(servers.postgres.url, 'fsync')).toBe('off');
  expect(await setting(servers.redis.url, 'appendonly')).toBe('no');
});

test('any other container gets the same lifetime', async () => {
  const image = process.env.KIT_REDIS_IMAGE || 'redis:8-alpine';
  const before = await containerIds();
  {
    await using other = await startContainer(
      new GenericContainer(image)
        .withCommand(['redis-server'])
        .withExposedPorts(6379)
        .withWaitStrategy(Wait.forLogMessage('Ready to accept')),
    );
    const port = other.container.getMappedPort(6379);

    expect((await containerOn(port))?.Ports).toMatchObject([{ IP: '127.0.0.1' }]);
  }
  expect(await containerIds()).toEqual(before);
});
