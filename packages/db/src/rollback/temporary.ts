import type { Effects, OnCommit } from '../sql/effects.js';
import { COMPUTED, type Words } from '../sql/words.js';
import type { Backend } from '../wire/backend.js';
import { readCatalog, type Catalog, type TemporaryObject } from './catalog.js';
import { ONE_BACKEND, Refusal } from './refusal.js';

interface Temporary extends TemporaryObject {
  owner: { hasLeft: boolean };
  onCommit: OnCommit;
}

/** The catalog, and by oid the connection that each temporary object belongs to. */
export interface Schema {
  readonly catalog: Catalog;
  readonly temporaries: ReadonlyMap<string, Temporary>;
}

/** No catalog shows ON COMMIT, so it is taken from the CREATE TABLE that made the table. */
function onCommitOf({ word, identity }: TemporaryObject, { tables, flags }: Effects): OnCommit {
  if (!identity.startsWith('table ')) return 'keep';
  const named = tables.filter(({ name }) => name === word);
  const candidates = named.length > 0 ? named : tables.filter(({ name }) => name === undefined);
  const choices = new Set(candidates.map(({ onCommit }) => onCommit));
  if (choices.size === 0 && !flags.has('opaque')) return 'keep';
  const [choice] = choices;
  if (choices.size === 1 && choice !== undefined) return choice;
  throw new Refusal(
    `The temporary table "${word}"`,
    'Kit cannot tell from the code that made it what is to become of it at a commit',
  );
}

/** Reads the schema again. What is new was made by `maker`. */
export async function readSchema(
  backend: Backend,
  known: Schema,
  maker?: [Temporary['owner'], Effects],
): Promise<Schema> {
  const catalog = await readCatalog(backend);
  const temporaries = new Map<string, Temporary>();
  for (const [oid, object] of catalog.temporary) {
    const before = known.temporaries.get(oid);
    if (before !== undefined) temporaries.set(oid, { ...before, ...object });
    else if (maker !== undefined)
      temporaries.set(oid, { ...object, owner: maker[0], onCommit: onCommitOf(object, maker[1]) });
  }
  return { catalog, temporaries };
}

/** Drops the chosen objects, with what depends on them. */
export async function drop(
  backend: Backend,
  schema: Schema,
  choose: (each: Temporary) => boolean,
): Promise<Schema> {
  const chosen = [...schema.temporaries.values()].filter(choose);
  if (chosen.length === 0) return schema;
  await backend.run(chosen.map(({ identity }) => `drop ${identity} cascade`));
  return readSchema(backend, schema);
}

/** The statement that empties the tables of `owner` that are ON COMMIT DELETE ROWS, if it has any. */
export function empty({ temporaries }: Schema, owner: object): string[] {
  const names = [...temporaries.values()]
    .filter((each) => each.owner === owner && each.onCommit === 'empty' && each.hasRows)
    .map(({ identity }) => identity.replace('table if exists', 'only'));
  return names.length === 0 ? [] : [`truncate ${names.join(', ')}`];
}

/** These tell a session's own temporary objects from the others'. */
const SEES_ANY = [
  'information_schema',
  'pg_table_is_visible(',
  'pg_my_temp_schema(',
  'pg_is_other_temp_schema(',
];

function mayUse(words: Words, name: string): boolean {
  return (
    [name, `named ${name}`, ...SEES_ANY].some((word) => words.has(word)) ||
    [...words].some((word) => word.includes(COMPUTED) && !/^(exclusive|setting) /.test(word))
  );
}

/** Refuses a statement that may use another connection's temporary object. */
export function foreignTemporary(
  { temporaries }: Schema,
  owner: object,
  words: () => Words,
): Refusal | undefined {
  for (const each of temporaries.values()) {
    if (each.owner === owner || !mayUse(words(), each.word)) continue;
    return new Refusal(
      `The name "${each.word.replace(/\($/, '')}"`,
      `another connection has a temporary ${each.identity.split(' ')[0]} of that name, and ${ONE_BACKEND}`,
    );
  }
  return undefined;
}
