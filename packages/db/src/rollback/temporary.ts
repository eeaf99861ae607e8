import pg from 'pg';
import type { Effects } from '../sql/effects.js';
import { wordsOf, type Statement } from '../sql/statement.js';
import type { Catalog } from './catalog.js';
import { ONE_BACKEND, Refusal } from './refusal.js';

interface Temporary {
  owner: { hasLeft: boolean };
  kind: string;
  onCommit: 'drop' | 'empty' | 'keep';
}

/** The temporary relations by name. Each belongs to the connection that made it. */
export type Temporaries = ReadonlyMap<string, Temporary>;

/** Brings `known` up to date after a statement of `owner` has changed the schema. */
export function adopt(
  known: Temporaries,
  catalog: Catalog,
  owner: Temporary['owner'],
  { flags }: Effects,
): Temporaries {
  const onCommit = flags.has('drop-on-commit')
    ? 'drop'
    : flags.has('empty-on-commit')
      ? 'empty'
      : 'keep';
  return new Map(
    [...catalog.temporary].map(([name, kind]) => [
      name,
      known.get(name) ?? { owner, kind, onCommit: kind === 'table' ? onCommit : 'keep' },
    ]),
  );
}

/** The statements that drop the chosen relations, and what is left then. */
export function drop(
  all: Temporaries,
  choose: (each: Temporary) => boolean,
): { sql: string[]; left: Temporaries } {
  const chosen = [...all].filter(([, each]) => choose(each));
  return {
    sql: chosen.map(
      ([name, { kind }]) => `drop ${kind} if exists pg_temp.${pg.escapeIdentifier(name)} cascade`,
    ),
    left: chosen.length === 0 ? all : new Map([...all].filter(([, each]) => !choose(each))),
  };
}

/** The statement that empties the tables of `owner` that are ON COMMIT DELETE ROWS, if it has any. */
export function empty(all: Temporaries, owner: object): string[] {
  const names = [...all]
    .filter(([, each]) => each.owner === owner && each.onCommit === 'empty')
    .map(([name]) => `pg_temp.${pg.escapeIdentifier(name)}`);
  return names.length === 0 ? [] : [`truncate ${names.join(', ')}`];
}

/** The first name in `statement` that is another connection's temporary relation. */
export function foreignName(
  all: Temporaries,
  owner: object,
  statement: Statement,
): string | undefined {
  for (const [name, each] of all)
    if (each.owner !== owner && wordsOf(statement).has(name)) return name;
  return undefined;
}

export function foreignRefusal(name: string): Refusal {
  return new Refusal(
    `The name "${name}"`,
    `another connection has a temporary table of that name, and ${ONE_BACKEND}`,
  );
}
