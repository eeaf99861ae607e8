import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';
import { getContainerRuntimeClient } from 'testcontainers';
import { beforeEach, expect, test, vi } from 'vitest';
import { composeLeftovers } from '../../test/engine.js';
import { show, startInRun } from '../../test/runs.js';
import { startCompose } from '../index.js';

const fixture = (name: string) =>
  fileURLToPath(new URL(`../../testdata/${name}.yaml`, import.meta.url));

beforeEach(async () => {
  const before = await composeLeftovers();
  return async () => expect(await composeLeftovers()).toEqual(before);
});

test('waits for each service, and gives its address by its name', async () => {
  const file = fixture('compose');
  await using compose = await startCompose(file, {
    ready: {
      db: ({ service }) => {
        const { host, port } = service('db');
        return show(`postgres://postgres:secret@${host}:${port}`, 'server_version');
      },
    },
  });

  const cache = new Redis({ ...compose.service('cache'), retryStrategy: () => null });
  expect(await cache.ping().finally(() => cache.disconnect())).toBe('PONG');
  expect(compose.service('worker', 1).port).not.toBe(compose.service('worker', 2).port);
  expect(() => compose.service('worker')).toThrow('Name one of them');
  expect(() => compose.service('job')).toThrow('publishes no port');
  expect(() => compose.service('db-1')).toThrow(
    'The services are: cache, db, job, worker. Did you mean "db"?',
  );
});

test.for([
  ['broken', {}, /The service "crashing" is not ready.*out of luck/s],
  ['idle', { timeout: '1s' }, /The service "idle" is not ready. The server gave no answer in 1 s/],
  ['idle', { timeout: '1s', ready: { idle: () => false } }, /its ready function gave false/],
  [
    'idle',
    { ready: { idle_1: () => true } },
    /There is no service "idle_1". The services are: idle./,
  ],
  ['missing', {}, /missing.yaml does not exist/],
] as const)('%s with %j fails, and leaves nothing', async ([name, options, message]) => {
  await expect(startCompose(fixture(name), options)).rejects.toThrow(message);
});

test("a developer's named volume is neither written to nor removed", async (t) => {
  const { dockerode } = (await getContainerRuntimeClient()).container;
  const name = `developer-${randomUUID()}`;
  await dockerode.createVolume({ Name: name });
  t.onTestFinished(() => dockerode.getVolume(name).remove());
  vi.stubEnv('VOLUME', name);

  {
    await using _ = await startCompose(fixture('named'));
    expect(await dockerode.listContainers({ all: true, filters: { volume: [name] } })).toEqual([]);
  }
  vi.stubEnv('PROGRAM', 'no-such-program');
  await expect(startCompose(fixture('named'))).rejects.toThrow('no-such-program');

  expect(await dockerode.getVolume(name).inspect()).toMatchObject({ Name: name });
});

test('leaves nothing after SIGKILL', async (t) => {
  const before = await composeLeftovers();
  const run = await startInRun(
    t,
    `startCompose(${JSON.stringify(fixture('idle'))}, { ready: { idle: () => true } })`,
  );
  expect(await composeLeftovers()).toHaveLength(before.length + 3);

  run.signal('SIGKILL');

  await expect.poll(composeLeftovers, { timeout: 60_000 }).toEqual(before);
});
