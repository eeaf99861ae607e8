import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { launchContainer, noWait } from '../backends/container.js';
import { untilReady, type Launched } from '../backends/launched.js';
import { freePort, launchProcess, retryTakenPort } from '../backends/local.js';
import { Guardian } from '../guardian/guardian.js';
import { newSecret } from '../secrets.js';
import type { Server } from '../server.js';
import { startServer } from '../start-server.js';
import { connectRedis } from './connect.js';

const PORT = 6379;
const PROGRAMS = ['redis-server', 'valkey-server'];
const FLAGS = ['--save', '', '--appendonly', 'no', '--databases', '64'];

function redisUrl(password: string, host: string, port: number): string {
  return `redis://default:${password}@${host}:${port}`;
}

async function ping(url: string): Promise<void> {
  (await connectRedis(url)).disconnect();
}

async function external(url: string): Promise<void> {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url)) {
    throw new Error(
      'it is not of the form redis://user:password@host:port, with special characters percent-encoded.',
    );
  }
  await ping(url);
}

async function container(image: string): Promise<Launched> {
  const { GenericContainer } = await import('testcontainers');
  const password = newSecret();
  const launched = await launchContainer(
    new GenericContainer(image)
      .withCommand(['redis-server', ...FLAGS, '--requirepass', password])
      .withExposedPorts(PORT)
      .withWaitStrategy(await noWait()),
    (host, started) => redisUrl(password, host, started.getMappedPort(PORT)),
  );
  await untilReady(launched, ping);
  return launched;
}

function findProgram(): string {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const program = PROGRAMS.flatMap((name) => folders.map((folder) => resolve(folder, name))).find(
    existsSync,
  );
  if (program !== undefined) return program;
  throw new Error(
    `Neither ${PROGRAMS.join(' nor ')} is on PATH. Install one: apt-get install redis-server, or brew install redis.`,
  );
}

async function local(): Promise<Launched> {
  const program = findProgram();
  const [password, port] = [newSecret(), await freePort()];
  const folder = mkdtempSync(join(tmpdir(), 'kit-redis-run-'));
  const guardian = new Guardian({ folder });
  // In a file, because every user can read a command line.
  writeFileSync(join(folder, 'redis.conf'), `requirepass ${password}\n`);
  const args = ['./redis.conf', ...FLAGS, '--bind', '127.0.0.1', '--port', String(port)];
  const url = redisUrl(password, '127.0.0.1', port);
  const launched = launchProcess({ program, args, folder, guardian, signal: 'SIGKILL', url });
  await untilReady(launched, ping);
  return launched;
}

/**
 * Gives a Redis that has answered PING: the one at `KIT_REDIS_URL`, else a container, else
 * `redis-server` or `valkey-server` from PATH.
 *
 * @example
 * await using server = await startRedis();
 */
export function startRedis(): Promise<Server> {
  return startServer({
    name: 'Redis',
    variable: 'KIT_REDIS_URL',
    image: { name: 'redis:8-alpine', variable: 'KIT_REDIS_IMAGE' },
    external,
    container,
    local: () => retryTakenPort(local),
  });
}
