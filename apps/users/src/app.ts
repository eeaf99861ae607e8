import type { FastifyInstance } from 'fastify';
import { Redis } from 'ioredis';
import pg from 'pg';
import { deleteUser, type Webhook } from './delete-user.js';
import { PgUserRepository } from './pg-user-repository.js';
import { RedisProfileCache } from './redis-profile-cache.js';
import { routes } from './routes.js';
import { ScryptHasher } from './scrypt-hasher.js';
import { SignedTokens } from './signed-tokens.js';
import { UserService } from './user-service.js';
import { withCache } from './with-cache.js';

export interface Config {
  databaseUrl: string;
  /** With it, profiles are cached. */
  redisUrl?: string;
  tokenSecret: string;
  /** scrypt's cost, a power of two. Tests lower it. */
  hashCost?: number;
  /** Gets the "user deleted" message. */
  events?: Webhook;
}

/** Wires the service together. Closing the app closes its connections. */
export function buildApp(config: Config): FastifyInstance {
  const pool = new pg.Pool({ connectionString: config.databaseUrl });
  pool.on('error', console.error);
  const redis = config.redisUrl ? new Redis(config.redisUrl, { commandTimeout: 1000 }) : undefined;
  redis?.on('error', console.error);
  const cache = redis && new RedisProfileCache(redis);

  const users = new PgUserRepository(pool);
  const service = new UserService(
    cache === undefined ? users : withCache(users, cache),
    new ScryptHasher(config.hashCost),
    new SignedTokens(config.tokenSecret),
  );
  async function remove(id: number): Promise<void> {
    await deleteUser(pool, id, config.events);
    await cache?.forget(id).catch(console.error);
  }
  return routes(service, () => pool.query('select 1'), remove).addHook('onClose', () => {
    redis?.disconnect();
    return pool.end();
  });
}
