import pg from 'pg';
import { booleanOf } from '../sql/actions.js';
import type { Argument, Assignment } from '../sql/effects.js';
import type { Backend } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import type { Frame } from '../wire/frames.js';
import { boundValues } from '../wire/messages.js';
import { ONE_BACKEND, Refusal } from './refusal.js';

export const NO_SETTINGS: Settings = new Map();

/** These are set last, as they give up the right to set others. RESET ALL leaves them alone. */
const IDENTITY = ['session_authorization', 'role'];
/** These would end the test's own transaction, so they hold only inside the application's. */
const TRANSACTION_LIMITS = ['idle_in_transaction_session_timeout', 'transaction_timeout'];

export function sameSettings(a: Settings | undefined, b: Settings): boolean {
  return a === b || (a?.size === b.size && [...a].every(([name, value]) => b.get(name) === value));
}

function only(settings: Settings, keep: (name: string) => boolean): Settings {
  return new Map([...settings].filter(([name]) => keep(name)));
}

export function betweenTransactions(settings: Settings): Settings {
  const hasLimit = TRANSACTION_LIMITS.some((name) => settings.has(name));
  return hasLimit ? only(settings, (name) => !TRANSACTION_LIMITS.includes(name)) : settings;
}

export const FORGET_SETTINGS = ['set session authorization default', 'reset all'];

/** The statements that put `settings` in force. */
export function assign(settings: Settings): string[] {
  return [...settings]
    .sort(([a], [b]) => IDENTITY.indexOf(a) - IDENTITY.indexOf(b))
    .map(
      ([name, value]) =>
        `select set_config(${pg.escapeLiteral(name)}, ${pg.escapeLiteral(value)}, false)`,
    );
}

/**
 * What RESET does to a session: `name`, or all but the identity, go back to the values that the
 * client connected with. The backend does not know those, so `restored` must be assigned.
 */
export function reset(
  current: Settings,
  initial: Settings,
  name?: string,
): { settings: Settings; restored: Settings } {
  const isReset = (each: string): boolean =>
    name === undefined
      ? !IDENTITY.includes(each)
      : each === name || (name === IDENTITY[0] && each === 'role');
  const restored = only(initial, isReset);
  return { settings: new Map([...only(current, (each) => !isReset(each)), ...restored]), restored };
}

/** The names that a statement sets for the rest of the session, and of the transaction. Null is one that is computed. */
export function assignedNames(
  assignments: readonly Assignment[],
  bind: Frame | undefined,
): { session: string[]; local: (string | null)[] } {
  const valueOf = (argument: Argument): string | undefined =>
    typeof argument === 'number' ? bind && boundValues(bind)[argument - 1]?.toString() : argument;
  const all = assignments.map(({ name, isLocal }) => ({
    name: valueOf(name)?.toLowerCase(),
    isLocal: booleanOf(valueOf(isLocal) ?? ''),
  }));
  const expanded = (name: string): string[] =>
    name === 'session_authorization' ? IDENTITY : name === 'seed' ? [] : [name];
  const local = all.flatMap(({ name, isLocal }) =>
    isLocal ? (name === undefined ? [null] : expanded(name)) : [],
  );
  const session = all.flatMap(({ name, isLocal }) => {
    if (isLocal === true) return [];
    const isAlsoLocal = all.some((other) => other.isLocal && other.name === name);
    if (name === undefined || isLocal === undefined || isAlsoLocal) {
      throw new Refusal(
        'A setting whose name or lifetime is computed',
        `${ONE_BACKEND}, and Kit cannot tell whether this one should outlast its transaction`,
      );
    }
    return expanded(name);
  });
  return { session, local };
}

export function doubtfulSetting(name: string): Refusal {
  return new Refusal(
    `Setting ${name} both locally and, perhaps, for the session`,
    `${ONE_BACKEND}, and Kit cannot tell whether the value should outlast the transaction`,
  );
}

/** Adds the present values of `names` to `settings`. */
export async function capture(
  backend: Backend,
  names: readonly string[],
  settings: Settings,
): Promise<Settings> {
  const reads = names.map((name) => `current_setting(${pg.escapeLiteral(name)}, true)`);
  const [values = []] = await backend.rows(`select ${reads.join(', ')}`);
  const captured = new Map(settings);
  for (const [index, name] of names.entries()) {
    const value = values[index];
    if (typeof value === 'string' && !name.match(/^transaction_(isolation|read_only|deferrable)$/))
      captured.set(name, value);
  }
  return captured;
}
