import { types } from 'node:util';
import { className, define, isEnumerable, keysOf, kindOf } from '@kit/core/value';

export const DEEPEST = 500;
export const TYPED_ARRAYS = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

const LONGEST_PLAIN_TEXT = 200;

export class Unstorable extends Error {}

/** Long runs of one character become `[character, count]`. */
function encodeText(text: string): unknown {
  if (text.length <= LONGEST_PLAIN_TEXT) return text;
  const parts: unknown[] = [];
  let done = 0;
  for (let start = 0, end = 1; start < text.length; start = end++) {
    while (text[end] === text[start]) end++;
    if (end - start < 50) continue;
    if (start > done) parts.push(text.slice(done, start));
    parts.push([text[start], end - start]);
    done = end;
  }
  return done === 0 ? text : { $text: done < text.length ? [...parts, text.slice(done)] : parts };
}

function isExactly<Instance extends object>(
  value: object,
  type: { prototype: Instance },
): value is Instance {
  return Object.getPrototypeOf(value) === type.prototype;
}

/** Objects are counted in the order of the walk, and a second meeting becomes `{ $ref: count }`. */
class Encoder {
  readonly #seen = new Map<object, number>();

  encode(value: unknown, depth: number): unknown {
    switch (typeof value) {
      case 'string':
        return encodeText(value);
      case 'boolean':
        return value;
      case 'number':
        if (Object.is(value, -0)) return { $number: '-0' };
        return Number.isFinite(value) ? value : { $number: String(value) };
      case 'bigint':
        return { $bigint: String(value) };
      case 'undefined':
        return { $undefined: true };
      case 'object':
        break;
      default:
        throw new Unstorable(`it holds a ${typeof value}.`);
    }
    if (value === null) return null;
    if (this.#seen.has(value)) return { $ref: this.#seen.get(value) };
    if (depth >= DEEPEST) throw new Unstorable(`it is nested over ${DEEPEST} levels deep.`);
    this.#seen.set(value, this.#seen.size);
    return this.#object(value, (item) => this.encode(item, depth + 1));
  }

  #object(value: object, encode: (item: unknown) => unknown): unknown {
    const fields = (): object => {
      const encoded = {};
      for (const [key, item] of Object.entries(value))
        define(encoded, key.startsWith('$') ? `$${key}` : key, encode(item));
      return encoded;
    };
    const kind = kindOf(value);
    const prototype = Reflect.getPrototypeOf(value);
    for (const key of kind === 'instance' || kind === 'error' ? [] : keysOf(value, kind)) {
      if (typeof key === 'symbol')
        throw new Unstorable('it holds an object with a symbol as a key.');
      if ((kind !== 'plain' && kind !== 'array') || !isEnumerable(value, key))
        throw new Unstorable(`it holds an object whose field "${key}" would be lost.`);
    }
    if (prototype === null) return { $nullPrototype: fields() };
    if (kind === 'plain') return fields();
    if (isExactly<unknown[]>(value, Array)) {
      const keys = Object.keys(value);
      const isDense =
        keys.length === value.length && keys.every((key, index) => key === `${index}`);
      return isDense ? value.map(encode) : { $sparse: [value.length, fields()] };
    }
    if (isExactly(value, Date)) return { $date: value.toJSON() };
    if (isExactly<Set<unknown>>(value, Set)) return { $set: Array.from(value, encode) };
    if (isExactly<Map<unknown, unknown>>(value, Map))
      return { $map: Array.from(value, (entry) => entry.map(encode)) };
    if (types.isBoxedPrimitive(value)) return { $boxed: encode(value.valueOf()) };
    if (Buffer.isBuffer(value)) return { $Buffer: value.toString('hex') };
    for (const [name, type] of Object.entries(TYPED_ARRAYS)) {
      if (isExactly<Iterable<unknown>>(value, type))
        return { [`$${name}`]: Array.from(value, encode) };
    }
    throw new Unstorable(`it holds an instance of ${className(value)}.`);
  }
}

/** The value as JSON from which `decode` gives it back exactly. */
export function encode(value: unknown): unknown {
  return new Encoder().encode(value, 0);
}

export function canStore(value: unknown): boolean {
  try {
    encode(value);
    return true;
  } catch {
    return false;
  }
}
