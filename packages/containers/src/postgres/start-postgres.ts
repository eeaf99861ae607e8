import { launchContainer, noWait } from '../backends/container.js';
import { untilReady, type Launched } from '../backends/launched.js';
import { retryTakenPort } from '../backends/local.js';
import { newSecret } from '../secrets.js';
import type { Server } from '../server.js';
import { startServer } from '../start-server.js';
import { startLocalPostgres } from './local.js';
import { queryOnce } from './query.js';
import { postgresUrl, serverFlags } from './settings.js';

const PORT = 5432;

async function external(url: string): Promise<void> {
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url)) {
    throw new Error(
      'it is not of the form postgres://user:password@host:port/database, ' +
        'with special characters percent-encoded.',
    );
  }
  await queryOnce(url);
}

async function container(image: string): Promise<Launched> {
  const { GenericContainer } = await import('testcontainers');
  const password = newSecret();
  const launched = await launchContainer(
    new GenericContainer(image)
      .withEnvironment({
        POSTGRES_USER: 'postgres',
        POSTGRES_PASSWORD: password,
        POSTGRES_DB: 'postgres',
      })
      .withCommand(['postgres', ...serverFlags()])
      .withSharedMemorySize(256 * 2 ** 20)
      .withExposedPorts(PORT)
      .withWaitStrategy(await noWait()),
    (host, started) => postgresUrl(password, host, started.getMappedPort(PORT)),
  );
  await untilReady(launched, queryOnce);
  return launched;
}

/**
 * Gives a Postgres that has answered a query: the one at `KIT_POSTGRES_URL`, else a container,
 * else a local process. `KIT_BACKEND=container|local` forces one.
 *
 * @example
 * await using server = await startPostgres();
 */
export function startPostgres(): Promise<Server> {
  return startPostgresFrom(undefined);
}

/** A local server starts from the snapshot that was saved under `key`, if there is one. */
export function startPostgresFrom(key: string | undefined): Promise<Server> {
  return startServer({
    name: 'Postgres',
    variable: 'KIT_POSTGRES_URL',
    image: { name: 'postgres:18-alpine', variable: 'KIT_POSTGRES_IMAGE' },
    external,
    container,
    local: () => retryTakenPort(() => startLocalPostgres(key)),
  });
}
