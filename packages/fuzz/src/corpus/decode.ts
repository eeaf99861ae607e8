import { isRecord } from '@kit/core';
import { define } from '@kit/core/value';
import { DEEPEST, TYPED_ARRAYS } from './encode.js';

/** A few bytes of `$text` could otherwise ask for all memory. */
const MOST_CHARACTERS = 100_000_000;

const isText = (value: unknown, form: RegExp): value is string =>
  typeof value === 'string' && form.test(value);
const isCount = (value: unknown): value is number =>
  typeof value === 'number' && value === value >>> 0;
const isList = (value: unknown): value is unknown[] => Array.isArray(value);
const isPair = (value: unknown): value is [unknown, unknown] => isList(value) && value.length === 2;

class Decoder {
  readonly #objects: unknown[] = [];
  #characters = 0;

  decode(json: unknown, depth: number): unknown {
    if (typeof json !== 'object' || json === null) return json;
    if (depth > DEEPEST) throw new Error(`it is nested over ${DEEPEST} levels deep`);
    const inner = (item: unknown): unknown => this.decode(item, depth + 1);
    if (isList(json)) {
      const items = this.#note<unknown[]>([]);
      for (const item of json) items.push(inner(item));
      return items;
    }
    const [only, ...others] = Object.entries(json);
    if (only === undefined || others.length > 0 || !/^\$(?!\$)/.test(only[0])) {
      return this.#fill({}, json, inner);
    }
    const [tag, content] = only as [string, unknown];
    if (tag === '$undefined' && content === true) return undefined;
    const value = this.#scalar(tag, content) ?? this.#collection(tag, content, inner);
    if (value !== undefined) return value;
    throw new Error(
      `${tag} is no known tag, or does not take ${JSON.stringify(content).slice(0, 60)}`,
    );
  }

  #note<Value>(value: Value): Value {
    this.#objects.push(value);
    return value;
  }

  #fill(target: object, fields: object, inner: (item: unknown) => unknown): object {
    this.#note(target);
    for (const [key, item] of Object.entries(fields)) {
      if (/^\$(?!\$)/.test(key))
        throw new Error(`the key ${key} must begin with $$, or stand alone`);
      define(target, key.replace(/^\$/, ''), inner(item));
    }
    return target;
  }

  #scalar(tag: string, content: unknown): unknown {
    if (tag === '$number' && isText(content, /^(-0|NaN|-?Infinity)$/)) return Number(content);
    if (tag === '$bigint' && isText(content, /^-?\d+$/)) return BigInt(content);
    if (tag === '$ref' && isCount(content)) return this.#objects[content];
    if (tag === '$Buffer' && isText(content, /^[\da-f]*$/) && content.length % 2 === 0) {
      return this.#note(Buffer.from(content, 'hex'));
    }
    if (
      tag === '$date' &&
      (content === null || isText(content, /^[+-]?\d+-.*T.*(Z|[+-]\d\d:\d\d)$/))
    ) {
      const date = new Date(content ?? NaN);
      return content !== null && Number.isNaN(date.getTime()) ? undefined : this.#note(date);
    }
    if (tag !== '$text' || !isList(content)) return undefined;
    let text = '';
    for (const part of content) {
      const [unit, count] = isPair(part) ? part : [part, 1];
      if (typeof unit !== 'string' || !isCount(count)) return undefined;
      this.#characters += unit.length * count;
      if (this.#characters > MOST_CHARACTERS) throw new Error('it has over 100 million characters');
      text += unit.repeat(count);
    }
    return text;
  }

  #collection(tag: string, content: unknown, inner: (item: unknown) => unknown): unknown {
    if (tag === '$nullPrototype' && isRecord(content)) {
      return this.#fill(Object.create(null) as object, content, inner);
    }
    if (tag === '$boxed') {
      const value = inner(content) ?? {};
      return typeof value === 'object' ? undefined : this.#note(Object(value));
    }
    if (!isList(content)) return undefined;
    if (tag === '$sparse' && isCount(content[0]) && isRecord(content[1])) {
      return this.#fill(new Array(content[0]), content[1], inner);
    }
    if (tag === '$set') {
      const set = this.#note(new Set());
      for (const item of content) set.add(inner(item));
      return set;
    }
    if (tag === '$map' && content.every(isPair)) {
      const map = this.#note(new Map());
      for (const [key, item] of content) map.set(inner(key), inner(item));
      return map;
    }
    if (!Object.hasOwn(TYPED_ARRAYS, tag.slice(1))) return undefined;
    const items = content.map(inner);
    const type = TYPED_ARRAYS[tag.slice(1) as 'Float64Array'];
    const array = this.#note(type.from(items as number[]));
    return items.every((item, index) => Object.is(item, array[index])) ? array : undefined;
  }
}

/** The value that `encode` gave this JSON for. It only ever builds data. */
export function decode(json: unknown): unknown {
  return new Decoder().decode(json, 0);
}
