import { startPostgres } from '@kit/containers';
import { database } from '@kit/db';
import { redis } from '@kit/db/redis';
import { expect, test, vi } from 'vitest';

test.for(['rollback', 'rollback', 'reset', 'reset', 'clone'] as const)(
  'db: %s',
  async (isolation, t) => {
    const db = await database(t, { isolation });
    const { rows } = await db.query<{ id: number }>(
      "insert into items (name) values ('pear') returning id",
    );

    expect(rows[0]?.id).toBe(1);
    expect(db.url === process.env.DATABASE_URL).toBe(isolation === 'rollback');
  },
);

test('db/redis', async (t) => {
  await expect(redis(t)).rejects.toThrow('setupRedis');
});

test('containers', async (t) => {
  // Any DOCKER_HOST has Kit load testcontainers and look for an engine.
  vi.stubEnv('DOCKER_HOST', process.env.DOCKER_HOST ?? `unix://${process.cwd()}/none.sock`);
  const server = await startPostgres();
  t.onTestFinished(server.stop);
  expect(server.url).toMatch(/^postgres:/);
});
