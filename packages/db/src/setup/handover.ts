import type { Address } from '../broker/protocol.js';
import { missingSetup, provided } from './provided.js';

/** What `setupPostgres` hands to the tests. */
export interface PostgresSetup {
  address: Address;
  /** Safe to print. */
  serverUrl: string;
}

export function keyOf(name: string | undefined): string {
  return name === undefined ? 'postgres' : `postgres:${name}`;
}

export function checkName(caller: string, name: unknown): void {
  if (name === undefined || (typeof name === 'string' && /^[\w-]+$/.test(name))) return;
  throw new TypeError(`${caller}() needs a "name" of letters, digits, _ and -.`);
}

export async function findSetup(caller: string, name?: string): Promise<PostgresSetup> {
  const setup = await provided<PostgresSetup>(keyOf(name));
  if (setup !== undefined) return setup;
  const named = name === undefined ? '' : `name: '${name}', `;
  throw missingSetup(caller, 'Postgres', '@kit/db', `{ ${named}migrations: 'migrations' }`);
}
