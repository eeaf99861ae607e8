import type { FastifyInstance } from 'fastify';
import pg from 'pg';
import { deleteUser, type Webhook } from './delete-user.js';
import { PgUserRepository } from './pg-user-repository.js';
import { routes } from './routes.js';
import { ScryptHasher } from './scrypt-hasher.js';
import { SignedTokens } from './signed-tokens.js';
import { UserService } from './user-service.js';

export interface Config {
  databaseUrl: string;
  tokenSecret: string;
  /** scrypt's cost, a power of two. Tests lower it. */
  hashCost?: number;
  /** Gets the "user deleted" message. */
  events?: Webhook;
}

/** Wires the service together. Closing the app closes its pool. */
export function buildApp({ databaseUrl, tokenSecret, hashCost, events }: Config): FastifyInstance {
  const pool = new pg.Pool({ connectionString: databaseUrl });
  pool.on('error', (error) => console.error(error));
  const service = new UserService(
    new PgUserRepository(pool),
    new ScryptHasher(hashCost),
    new SignedTokens(tokenSecret),
  );
  return routes(
    service,
    () => pool.query('select 1'),
    (id) => deleteUser(pool, id, events),
  ).addHook('onClose', () => pool.end());
}
