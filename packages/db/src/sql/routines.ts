import { mergeBodies, OPAQUE, readBody, type Body } from './body.js';
import { NO_EFFECTS, type Effects } from './effects.js';
import { wordsOf, type Statement } from './statement.js';

/** A word, and code that runs where it is used. Null is code that Kit cannot read. */
export type Source = readonly [word: string, code: string | null];

/** A word, and another that is used wherever it is. */
export type Link = readonly [word: string, implied: string];

export function using(word: string): Body {
  return { effects: NO_EFFECTS, words: new Set([word]) };
}

const BODY_CACHE_ENTRIES = 20_000;
const bodies = new Map<string, Body>();

function bodyOf(code: string | null): Body {
  if (code === null) return OPAQUE;
  if (bodies.size === BODY_CACHE_ENTRIES) bodies.clear();
  const body = bodies.get(code) ?? readBody(code);
  bodies.set(code, body);
  return body;
}

/** What runs out of sight: functions, views, policies, defaults, triggers and cascades. */
export class Routines {
  /** The effects of all of them together. */
  readonly effects: Effects;
  readonly #bodies = new Map<string, Body[]>();
  readonly #reaches = new WeakMap<Statement, Body>();

  constructor(sources: readonly Source[], links: readonly Link[]) {
    const add = (word: string, body: Body): unknown =>
      this.#bodies.get(word)?.push(body) ?? this.#bodies.set(word, [body]);
    for (const [word, code] of sources) add(word, bodyOf(code));
    for (const [word, implied] of links) add(word, using(implied));
    const all = [...this.#bodies.values()].flat().filter(({ effects }) => effects.flags.size > 0);
    this.effects = mergeBodies(all).effects;
  }

  /** All that a statement does and uses, by itself or through any routine that it leads to. */
  reachOf(statement: Statement): Body {
    let reach = this.#reaches.get(statement);
    if (reach === undefined) {
      reach = this.reachFrom({ effects: statement.effects, words: wordsOf(statement) });
      this.#reaches.set(statement, reach);
    }
    return reach;
  }

  reachFrom(start: Body): Body {
    const reached = new Set([start]);
    for (const { words } of reached)
      for (const word of words) for (const body of this.#bodies.get(word) ?? []) reached.add(body);
    return mergeBodies([...reached]);
  }

  /** Where no routine has any effects, as in most schemas, this does not read the statement. */
  effectsOf(statement: Statement): Effects {
    return this.effects.flags.size === 0 ? statement.effects : this.reachOf(statement).effects;
  }
}
