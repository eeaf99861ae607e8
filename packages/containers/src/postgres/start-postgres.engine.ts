import { beforeEach, expect, test, vi } from 'vitest';
import { containerIds, containerOn } from '../../test/engine.js';
import { show, startInRun } from '../../test/runs.js';
import { launchContainer, noWait } from '../backends/container.js';
import { untilReady } from '../backends/launched.js';
import { freePort } from '../backends/local.js';
import { startPostgres } from '../index.js';
import { queryOnce } from './query.js';

beforeEach(() => {
  vi.unstubAllEnvs();
  vi.stubEnv('KIT_BACKEND', '');
});

test('prefers a container, publishes it on loopback only, and removes it', async () => {
  const server = await startPostgres();
  const container = await containerOn(new URL(server.url).port);

  expect(server.backend).toBe('container');
  expect(await show(server.url, 'fsync')).toBe('off');
  expect(container?.Ports.map(({ IP }) => IP)).toEqual(['127.0.0.1']);

  await server.stop();
  expect(await containerIds()).not.toContain(container?.Id);
});

test.for(['SIGINT', 'SIGKILL'])('leaves no container after %s', async (signal, t) => {
  const run = await startInRun(t, 'startPostgres()');
  const { Id } = (await containerOn(new URL(run.server.url).port))!;

  run.signal(signal);

  await expect.poll(containerIds, { timeout: 60_000 }).not.toContain(Id);
});

test('a failed pull is one error, with no fallback', async () => {
  const image = `127.0.0.1:${await freePort()}/postgres:none`;
  vi.stubEnv('KIT_POSTGRES_IMAGE', image);

  await expect(startPostgres()).rejects.toThrow(
    new RegExp(`^Cannot start Postgres in a container of ${image}.*KIT_POSTGRES_IMAGE`, 's'),
  );
});

test('a container that exits shows its log without the password, and is removed', async () => {
  const { GenericContainer } = await import('testcontainers');
  const before = await containerIds();
  const dying = new GenericContainer(process.env.KIT_POSTGRES_IMAGE || 'postgres:18-alpine')
    .withEntrypoint(['sh', '-c', 'sleep 2; echo bad luck, hunter2; exit 1'])
    .withExposedPorts(5432)
    .withWaitStrategy(await noWait());

  const start = launchContainer(
    dying,
    (host, started) => `postgres://me:hunter2@${host}:${started.getMappedPort(5432)}`,
  );

  await expect(start.then((launched) => untilReady(launched, queryOnce))).rejects.toThrow(
    'The server exited. Its log ends:\n  bad luck, ***',
  );
  expect(await containerIds()).toEqual(before);
});

test('an image of another version than the one asked for is an error, and is removed', async () => {
  const before = await containerIds();
  vi.stubEnv('KIT_POSTGRES_IMAGE', process.env.KIT_POSTGRES_IMAGE || 'postgres:18-alpine');

  await expect(startPostgres({ version: 13 })).rejects.toThrow(
    'asks for Postgres 13, but the image has',
  );
  expect(await containerIds()).toEqual(before);
});
