import { mergeEffects, readBody, type Body, type Effects } from './effects.js';
import { wordsOf, type Statement } from './statement.js';

/** By name, the functions, views and tables with triggers whose use has effects. */
export type Routines = ReadonlyMap<string, Effects>;

const BODY_CACHE_ENTRIES = 20_000;
const bodies = new Map<string, Body>();

function bodyOf(source: string): Body {
  if (bodies.size === BODY_CACHE_ENTRIES) bodies.clear();
  const body = bodies.get(source) ?? readBody(source);
  bodies.set(source, body);
  return body;
}

/** Gives each name the effects of its own source, and of every source that it leads to. */
export function linkRoutines(
  sources: readonly (readonly [name: string, source: string])[],
): Routines {
  const users = new Map<string, string[]>();
  for (const [name, source] of sources) {
    for (const word of bodyOf(source).words) {
      if (users.get(word)?.push(name) === undefined) users.set(word, [name]);
    }
  }
  const routines = new Map<string, Effects>();
  for (const [name, source] of sources) {
    const { effects } = bodyOf(source);
    if (effects.flags.size === 0) continue;
    const reached = new Set([name]);
    for (const each of reached) {
      const known = routines.get(each);
      routines.set(each, known === undefined ? effects : mergeEffects([known, effects]));
      for (const user of users.get(each) ?? []) reached.add(user);
    }
  }
  return routines;
}

/** The effects of a statement, with those of the routines that it names. */
export function effectsWith(routines: Routines, statement: Statement): Effects {
  if (routines.size === 0) return statement.effects;
  const named = [...wordsOf(statement)].flatMap((word) => routines.get(word) ?? []);
  return mergeEffects([statement.effects, ...named]);
}
