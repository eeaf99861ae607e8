import { types } from 'node:util';
import { bytesOf, className, hiddenIn, kindOf, namedFields } from '@kit/core/value';
import { hasGoneBad } from './gone-bad.js';
import { descend, formatPath, type Cursor } from './json-path.js';
import { settle } from './order.js';
import { Rules, type PathRule } from './rules.js';
import { print, type Branch, type Field, type Node } from './tree.js';

type Cursors = Cursor<PathRule>[];

const DEEPEST = 200;
const MOST_VALUES = 5_000_000;
/** A key of the user's that looks like one of these gets one more `$`. */
const TAG = /^\$+(bigint|bytes|date|error|map|number|regexp|set|text|undefined)$/;

const field = (key: Node, value: Node): Field => ({ kind: 'field', items: [key, value] });
const array = (items: Node[], isUnordered = false): Branch => ({
  kind: 'array',
  items,
  isUnordered,
});

function tag(name: string, content: Node): Branch {
  return { kind: 'tag', items: [field(`"$${name}"`, content)], isUnordered: false };
}

function typeOf(value: unknown): string {
  return Array.isArray(value) ? 'array' : types.isDate(value) ? 'date' : typeof value;
}

/** Other typed arrays are stored as their numbers. */
export function isBytes(value: unknown): value is object {
  return types.isAnyArrayBuffer(value) || types.isUint8Array(value) || types.isDataView(value);
}

/** What format 1 keeps of an error's fields: its own, under the name of its class. */
function errorFields(error: Error, fields: [string, unknown][]): [string, unknown][] {
  const name = error.name === 'Error' ? error.constructor.name || error.name : error.name;
  const shown = hiddenIn(error)?.shown;
  const isKept = ([key]: [string, unknown]): boolean =>
    key !== 'name' && (key === 'message' || Object.hasOwn(error, key) || shown?.has(key) === true);
  return [...fields.filter(isKept), ['name', name]];
}

/** Walks a value once, applying the rules on the way. */
export class Builder {
  readonly #keys: (string | number)[] = [];
  readonly #parents: object[] = [];
  #count = 0;

  /** `isStored`: the value was parsed from a golden file, so its tags are meant as tags. */
  constructor(
    private readonly rules: Rules,
    private readonly isStored = false,
  ) {}

  build(value: unknown, cursors: Cursors = this.rules.cursors): Node {
    if (++this.#count > MOST_VALUES) this.#refuse('is past the limit of 5 million values');
    let isUnordered = false;
    let redaction: PathRule | undefined;
    for (const { rule, rest } of cursors) {
      if (rest.length > 0) continue;
      if (rule.option === 'redact') redaction ??= rule;
      else if (Array.isArray(value)) isUnordered = true;
      else continue;
      rule.hasMatched = true;
    }
    // A token that has become null is a change that the test must see.
    if (value === null) return 'null';
    if (value === undefined) return tag('undefined', 'true');
    if (redaction !== undefined && !hasGoneBad(value)) return this.#redacted(value, redaction);

    switch (typeof value) {
      case 'string':
        return this.#string(value);
      case 'number':
        if (Object.is(value, -0)) return tag('number', '"-0"');
        return Number.isFinite(value) ? String(value) : tag('number', `"${value}"`);
      case 'boolean':
        return String(value);
      case 'bigint':
        return tag('bigint', `"${value}"`);
      case 'object':
        break;
      default:
        this.#refuse(`is a ${typeof value}`);
    }
    if (this.#parents.includes(value)) this.#refuse('contains itself');
    if (this.#parents.push(value) > DEEPEST) this.#refuse(`is nested over ${DEEPEST} levels deep`);
    const node = this.#object(value, cursors, isUnordered);
    this.#parents.pop();
    return node;
  }

  #refuse(problem: string): never {
    const path = formatPath(this.#keys.slice(0, 12)) + (this.#keys.length > 12 ? '...' : '');
    throw new TypeError(
      `golden() cannot store this value: ${path} ${problem}. Turn it into plain data, or redact it.`,
    );
  }

  #child(key: string | number, value: unknown, cursors: Cursors): Node {
    this.#keys.push(key);
    const node = this.build(value, descend(cursors, key));
    this.#keys.pop();
    return node;
  }

  #items(values: Iterable<unknown>, cursors: Cursors): Node[] {
    const items: Node[] = [];
    for (const value of values) items.push(this.#child(items.length, value, cursors));
    return items;
  }

  #string(text: string): Node {
    return this.rules.scrub(text) ?? JSON.stringify(text);
  }

  #redacted(value: unknown, rule: PathRule): Node {
    // An id keeps one placeholder, whether a path or a pattern hides it.
    const isPlainRule = rule.as === undefined && rule.numbered === undefined;
    const scrubbed = isPlainRule && typeof value === 'string' && this.rules.scrub(value);
    if (scrubbed && scrubbed.parts.length === 1) return scrubbed;
    let identity: string;
    try {
      identity = print(settle(new Builder(new Rules()).build(value), []));
    } catch {
      // What cannot be stored is equal to nothing else.
      identity = `#${this.#count}`;
    }
    return { kind: 'text', parts: [this.rules.hide(identity, typeOf(value), rule)] };
  }

  #object(value: object, cursors: Cursors, isUnordered: boolean): Node {
    const kind = kindOf(value);
    const fields = (): [string, unknown][] =>
      namedFields(value, (problem) => this.#refuse(problem), kind);
    if (kind === 'error')
      return tag('error', this.#fields(errorFields(value as Error, fields()), cursors));
    const builtIn = kind === 'plain' ? undefined : this.#builtIn(value, cursors, isUnordered);
    if (builtIn !== undefined) {
      const [extra] = fields();
      if (extra !== undefined) this.#refuse(`has the field "${extra[0]}" beside its content`);
      return builtIn;
    }
    if ('toJSON' in value && typeof value.toJSON === 'function') {
      return this.build((value as { toJSON(): unknown }).toJSON(), cursors);
    }
    const found = fields();
    // Stored as {}, it would match whatever it holds.
    if (kind !== 'plain' && found.length === 0) {
      this.#refuse(`is a ${className(value)}, which shows none of its content`);
    }
    return this.#fields(found, cursors);
  }

  #builtIn(value: object, cursors: Cursors, isUnordered: boolean): Node | undefined {
    if (Array.isArray(value)) return array(this.#items(value, cursors), isUnordered);
    if (types.isDate(value)) {
      const isValid = !Number.isNaN(value.getTime());
      return tag('date', isValid ? this.#string(value.toISOString()) : '"invalid"');
    }
    if (types.isSet(value)) return tag('set', array(this.#items(value, cursors), true));
    if (types.isMap(value)) {
      const entries = Array.from(value, ([key, item]) => {
        const step = typeof key === 'string' || typeof key === 'number' ? key : '';
        return array([this.build(key, []), this.#child(step, item, cursors)]);
      });
      return tag('map', array(entries, true));
    }
    if (types.isRegExp(value)) return tag('regexp', JSON.stringify(String(value)));
    if (types.isBoxedPrimitive(value)) return this.build(value.valueOf(), cursors);
    if (types.isPromise(value)) this.#refuse('is a promise that was not awaited');
    if (isBytes(value)) return tag('bytes', `"${bytesOf(value).toString('hex')}"`);
    return types.isTypedArray(value) ? array(this.#items(value, cursors)) : undefined;
  }

  #fields(fields: [string, unknown][], cursors: Cursors): Branch {
    let isUnordered = false;
    fields.sort(([a], [b]) => (a < b ? -1 : 1));
    const items = fields.map(([key, item]) => {
      const name = this.#string(!this.isStored && TAG.test(key) ? `$${key}` : key);
      // Sorted by a hidden key, the fields would change places from run to run.
      if (typeof name !== 'string') isUnordered = true;
      if (typeof name !== 'string' && name.kind === 'text' && name.parts.every(isFixed)) {
        this.#refuse('has a key that a pattern without numbers would merge with others');
      }
      return field(name, this.#child(key, item, cursors));
    });
    const only = this.isStored && fields.length === 1 ? fields[0]![0] : '';
    const isTag = TAG.test(only) && only[1] !== '$';
    return { kind: isTag ? 'tag' : 'object', items, isUnordered };
  }
}

function isFixed(part: unknown): boolean {
  return typeof part === 'string';
}
