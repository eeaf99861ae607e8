// The one table of awkward pairs. Every package that compares values runs all of it.
import { runInNewContext } from 'node:vm';

class Created {
  constructor(public id: number) {}
}
class Deleted {
  constructor(public id: number) {}
}
export class Money {
  currency = 'EUR';
  #cents;
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  get negated() {
    return new Money(-this.#cents);
  }
  get broken(): never {
    throw new Error('broken');
  }
  add(cents: number) {
    return (this.#cents += cents);
  }
}
export class Token {
  kind = 'bearer';
  #secret;
  constructor(secret: number) {
    this.#secret = secret;
  }
  get isSet() {
    return this.#secret > 0;
  }
}
class Amount {
  unit = 'kg';
  #size;
  constructor(size: number) {
    this.#size = size;
  }
  toJSON() {
    return `${this.#size}${this.unit}`;
  }
}
class Coded extends Error {
  #status;
  constructor(status: number) {
    super('failed');
    this.#status = status;
  }
  get status() {
    return this.#status;
  }
}
class Entity {
  constructor(private props: { n: number }) {}
  get n() {
    return this.props.n;
  }
}

const states = new WeakMap<object, { n?: number }>();
function stateOf(owner: object) {
  if (!states.has(owner)) states.set(owner, {});
  return states.get(owner)!;
}
class Stateful {
  id = 1;
  constructor(n: number) {
    stateOf(this).n = n;
  }
}
class WeakGetter extends Stateful {
  get n() {
    return states.get(this)!.n;
  }
}
class HelperGetter extends Stateful {
  get n() {
    return stateOf(this).n;
  }
}
class WeakJson extends Stateful {
  toJSON() {
    return { n: stateOf(this).n };
  }
}
class WeakMethod extends Stateful {
  read() {
    return states.get(this)!.n;
  }
}

function ring(value: number) {
  const node: any = { value, set: new Set() };
  node.set.add(node);
  return Object.assign(node, { self: node });
}

const gt = Symbol.for('gt');

export interface Pair {
  name: string;
  /** `make(1)` and `make(2)` differ. Two results of `make(1)` hold the same. */
  make: (n: number) => unknown;
  /** Kit cannot see all of it, so it never says that two of them are the same. */
  isSealed?: boolean;
  /** The two differ only in their class, which a row, JSON and a golden file do not have. */
  isClassOnly?: boolean;
}

const open: Record<string, Pair['make']> = {
  'an object': (n) => ({ a: [{ n }] }),
  'a number and its text': (n) => (n === 1 ? 1 : '1'),
  'NaN and null': (n) => (n === 1 ? NaN : null),
  'an object and an array': (n) => (n === 1 ? {} : []),
  'a symbol key': (n) => ({ age: { [gt]: n } }),
  'a symbol key beside a name': (n) => ({ lt: 9, [gt]: n }),
  'a key named __proto__': (n) => JSON.parse(`{"__proto__":{"n":${n}}}`),
  'a field that is not enumerable': (n) => Object.defineProperty({ a: 1 }, 'n', { value: n }),
  'an own getter': (n) => ({
    get n() {
      return n;
    },
  }),
  'no prototype': (n) => Object.assign(Object.create(null), { n }),
  'another realm': (n) => runInNewContext(`({ a: [new Date(${n})] })`),
  'a map of another realm': (n) => runInNewContext(`new Map([[1, new Error('${n}')]])`),
  'a length': (n) => new Array(n),
  'a field of an array': (n) => Object.assign([1], { total: n }),
  'a symbol key of an array': (n) => Object.assign([1], { [gt]: n }),
  'a field of a map': (n) => Object.assign(new Map(), { total: n }),
  'an instance': (n) => new Created(n),
  'an entity with getters': (n) => new Entity({ n }),
  'a private field with a getter': (n) => new Money(n),
  'a WeakMap behind a getter': (n) => new WeakGetter(n),
  'a helper behind a getter': (n) => new HelperGetter(n),
  'a date': (n) => new Date(n),
  'an invalid date': (n) => new Date(n === 1 ? NaN : 0),
  'a pattern': (n) => new RegExp('a', n === 1 ? 'g' : 'i'),
  'a map': (n) => new Map([[{ k: 1 }, { n }]]),
  'a key of a map': (n) => new Map([[new Money(n), 1]]),
  'a set': (n) => new Set([{ n }, { n: 2 }]),
  'a buffer': (n) => Buffer.from([n]),
  'a typed array': (n) => new Float64Array([0, n]).subarray(1),
  'an ArrayBuffer': (n) => new Uint8Array([n]).buffer,
  'a SharedArrayBuffer': (n) => new Uint8Array(new SharedArrayBuffer(1)).fill(n).buffer,
  'a DataView': (n) => new DataView(new Uint8Array([0, n]).buffer, 1),
  'a boxed number': (n) => Object(n),
  'an error': (n) => new Error(`${n}`),
  'a cause': (n) => new Error('', { cause: new Error(`${n}`) }),
  'a field of an error': (n) => Object.assign(new Error(''), { status: n }),
  'a private field of an error': (n) => new Coded(n),
  'an AggregateError': (n) => new AggregateError([n]),
  'a DOMException': (n) => new DOMException('', n === 1 ? 'AbortError' : 'TimeoutError'),
  'a URL': (n) => new URL(`http://localhost/${n}`),
  'a query': (n) => new URLSearchParams({ n: `${n}` }),
  headers: (n) => new Headers({ n: `${n}` }),
  'a cycle': ring,
};

const sealed: Record<string, Pair['make']> = {
  'a private field that nothing gives': (n) => new Token(n),
  'a private field in toJSON': (n) => new Amount(n),
  'a WeakMap in toJSON': (n) => new WeakJson(n),
  'a WeakMap behind a method': (n) => new WeakMethod(n),
  'an inherited field': (n) => Object.assign(Object.create({ n }), { a: 1 }),
  'a class that was loaded twice': (n) => new (class extends Created {})(n),
  'a closure': (n) => ({ a: 1, read: () => n }),
  'a symbol': (n) => Symbol(n),
  'a promise': (n) => Promise.resolve(n),
  'a request': (n) => new Request(`http://localhost/${n}`),
  'a blob': (n) => new Blob([`${n}`]),
  'an iterator': (n) => [n].values(),
};

export const PAIRS: Pair[] = [
  ...Object.entries(open).map(([name, make]) => ({ name, make })),
  ...Object.entries(sealed).map(([name, make]) => ({ name, make, isSealed: true })),
  { name: 'a class', make: (n) => new (n === 1 ? Created : Deleted)(1), isClassOnly: true },
];
