import type { Address, Entrance, FileIsolation, Per } from '../broker/protocol.js';
import type { GuardRules } from '../environment/guard.js';
import { missingSetup, provided } from './provided.js';

/** What the global set-up hands to the tests. */
export interface PostgresSetup {
  address: Address;
  /** Safe to print. */
  serverUrl: string;
  entrance: Entrance;
  rules: GuardRules;
  /** In watch mode, why the template could not be built again. */
  failure?: string;
}

export interface FileMode {
  isolation: FileIsolation;
  per: Per;
}

/** What the plugin asks of each test file: a database, or in the unit tier only the guard. */
export type ApplicationSetup = { mode: FileMode } | { rules: GuardRules };
export const APPLICATION = 'application';

export function keyOf(name: string | undefined): string {
  return name === undefined ? 'postgres' : `postgres:${name}`;
}

export function checkName(caller: string, name: unknown): void {
  if (name === undefined || (typeof name === 'string' && /^[\w-]+$/.test(name))) return;
  throw new TypeError(`${caller}() needs a "name" of letters, digits, _ and -.`);
}

export async function findSetup(caller: string, name?: string): Promise<PostgresSetup> {
  const setup = await provided<PostgresSetup>(keyOf(name));
  if (setup?.failure !== undefined) throw new Error(setup.failure);
  if (setup !== undefined) return setup;
  const named = name === undefined ? '' : `name: '${name}', `;
  const error = missingSetup(caller, 'Postgres', '@kit/db', `{ ${named}migrations: 'migrations' }`);
  if (name === undefined && caller === 'database(t)')
    error.message += "\nThe plugin postgres(), from '@kit/db/vitest', does all that in one line.";
  throw error;
}
