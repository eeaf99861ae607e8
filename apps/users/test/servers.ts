import { startAll } from '@kit/containers';
import { setupPostgres } from '@kit/db';
import { setupRedis } from '@kit/db/redis';
import type { TestProject } from 'vitest/node';

export default async function setup(project: TestProject) {
  const servers = await startAll({
    postgres: () => setupPostgres({ migrations: 'migrations' })(project),
    redis: () => setupRedis()(project),
  });
  return servers.stop;
}
