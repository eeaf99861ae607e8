import type { Address, Entrance, FileIsolation, Per } from '../broker/protocol.js';
import type { GuardRules } from '../environment/guard.js';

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

/** While the server is still starting, the tests are told where to ask for the set-up. */
export type Handover = PostgresSetup | { askAt: Address };

export interface FileMode {
  isolation: FileIsolation;
  per: Per;
}

/** What the plugin asks of each test file: a database, or in the unit tier only the guard. */
export type ApplicationSetup = { mode: FileMode } | { rules: GuardRules };
export const APPLICATION = 'application';

/** The names of the set-ups that vitest did not wait for. */
export const STARTING = 'starting';
export type Starting = { name?: string }[];

export function keyOf(name: string | undefined): string {
  return name === undefined ? 'postgres' : `postgres:${name}`;
}

export function checkName(caller: string, name: unknown): void {
  if (name === undefined || (typeof name === 'string' && /^[\w-]+$/.test(name))) return;
  throw new TypeError(`${caller}() needs a "name" of letters, digits, _ and -.`);
}
