import { types } from 'node:util';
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

export function bytesOf(value: unknown): Buffer | undefined {
  if (types.isAnyArrayBuffer(value)) return Buffer.from(value);
  if (!types.isUint8Array(value) && !types.isDataView(value)) return undefined;
  return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
}

/** The stack is left out: it changes with every edit. */
function errorFields(error: Error): object {
  const hidden = ['cause', 'errors'].filter((key) => Object.hasOwn(error, key));
  const name = error.name === 'Error' ? error.constructor.name || error.name : error.name;
  const extras = Object.fromEntries(hidden.map((key) => [key, Reflect.get(error, key) as unknown]));
  const { stack, ...own } = { ...error, ...extras };
  return { ...own, name, message: error.message };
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
    if (redaction !== undefined) return this.#redacted(value, redaction);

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
    const node = Array.isArray(value)
      ? array(this.#items(value, cursors), isUnordered)
      : this.#object(value, cursors);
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

  #object(value: object, cursors: Cursors): Node {
    const prototype: unknown = Object.getPrototypeOf(value);
    const isPlain = prototype === null || Object.getPrototypeOf(prototype) === null;
    const special = isPlain ? undefined : this.#builtIn(value, cursors);
    if (special !== undefined) return special;
    if ('toJSON' in value && typeof value.toJSON === 'function') {
      return this.build((value as { toJSON(): unknown }).toJSON(), cursors);
    }
    // Stored as {}, it would match whatever it holds.
    if (!isPlain && Object.keys(value).length === 0) {
      this.#refuse(`is a ${value.constructor.name}, which shows none of its content`);
    }
    return this.#fields(value, cursors);
  }

  #builtIn(value: object, cursors: Cursors): Node | undefined {
    if (types.isDate(value)) {
      const time = value.getTime();
      return tag('date', this.#string(Number.isNaN(time) ? 'invalid' : value.toISOString()));
    }
    if (types.isSet(value)) return tag('set', array(this.#items(value, cursors), true));
    if (types.isMap(value)) {
      const entries = Array.from(value, ([key, item]) => {
        const step = typeof key === 'string' || typeof key === 'number' ? key : '';
        return array([this.build(key, []), this.#child(step, item, cursors)]);
      });
      return tag('map', array(entries, true));
    }
    if (value instanceof Error || types.isNativeError(value)) {
      return tag('error', this.#fields(errorFields(value), cursors));
    }
    if (types.isRegExp(value)) return tag('regexp', JSON.stringify(String(value)));
    if (types.isBoxedPrimitive(value)) return this.build(value.valueOf(), cursors);
    if (types.isPromise(value)) this.#refuse('is a promise that was not awaited');
    const bytes = bytesOf(value);
    if (bytes !== undefined) return tag('bytes', `"${bytes.toString('hex')}"`);
    return types.isTypedArray(value) ? array(this.#items(value, cursors)) : undefined;
  }

  #fields(value: object, cursors: Cursors): Branch {
    let isUnordered = false;
    const keys = Object.keys(value).sort();
    const items = keys.map((key) => {
      const name = this.#string(!this.isStored && TAG.test(key) ? `$${key}` : key);
      // Sorted by a hidden key, the fields would change places from run to run.
      if (typeof name !== 'string') isUnordered = true;
      if (typeof name !== 'string' && name.kind === 'text' && name.parts.every(isFixed)) {
        this.#refuse('has a key that a pattern without numbers would merge with others');
      }
      return field(name, this.#child(key, Reflect.get(value, key), cursors));
    });
    const isTag = this.isStored && keys.length === 1 && TAG.test(keys[0]!) && keys[0]![1] !== '$';
    return { kind: isTag ? 'tag' : 'object', items, isUnordered };
  }
}

function isFixed(part: unknown): boolean {
  return typeof part === 'string';
}
