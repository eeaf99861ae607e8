import { EventEmitter } from 'node:events';
import { types } from 'node:util';
import { isDouble } from '../double/registry.js';
import { originals } from './originals.js';

/** How an object is copied and compared. */
export type Kind =
  | 'plain'
  | 'array'
  | 'instance'
  | 'error'
  | 'date'
  | 'regexp'
  | 'map'
  | 'set'
  | 'bytes'
  | 'web-value'
  | 'matcher'
  /** An instance with state that cannot be read from outside. It equals only itself. */
  | 'private'
  /** A live thing, such as a signal, a socket or a mock. It is not copied, and equals only itself. */
  | 'handle';

export type Fields = Record<PropertyKey, unknown>;

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

/** The prototypes of an object below `Object.prototype`, of whichever realm. */
export function classChain(value: object): object[] {
  const chain: object[] = [];
  for (let at = Reflect.getPrototypeOf(value); at !== null; at = Reflect.getPrototypeOf(at)) {
    if (Reflect.getPrototypeOf(at) !== null || !Object.hasOwn(at, 'isPrototypeOf')) chain.push(at);
  }
  return chain;
}

export function enumerableKeys(value: object): PropertyKey[] {
  const keys: PropertyKey[] = Object.keys(value);
  for (const symbol of Object.getOwnPropertySymbols(value)) {
    if (Object.prototype.propertyIsEnumerable.call(value, symbol)) keys.push(symbol);
  }
  return keys;
}

// No reflection reaches #fields, so the class's source is the only sign of them. The other
// names are what TypeScript, esbuild, oxc and Babel compile them to for older targets.
const PRIVATE_FIELD = /\.#[\p{ID_Start}_$]|classPrivateField|__private(Add|Get|Set)/u;

function constructorsOf(value: object): object[] {
  return classChain(value)
    .map((prototype): unknown => Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value)
    .filter((constructor) => typeof constructor === 'function');
}

const sourceOf = (constructor: object): string => Function.prototype.toString.call(constructor);

function isBuiltIn(constructor: object): boolean {
  const { name } = constructor as { name: string };
  return (
    (globalThis as Fields)[name] === constructor ||
    sourceOf(constructor).endsWith('[native code] }')
  );
}

function classify(value: object): Kind {
  if (value instanceof EventEmitter || value instanceof EventTarget) return 'handle';
  if (ArrayBuffer.isView(value) || types.isArrayBuffer(value)) return 'bytes';
  const constructors = constructorsOf(value);
  const [own] = constructors;
  if (own === URL || own === URLSearchParams || own === Headers) return 'web-value';
  const written = constructors.filter((constructor) => !isBuiltIn(constructor));
  const hides = written.some((constructor) => PRIVATE_FIELD.test(sourceOf(constructor)));
  const builtIn = written.length < constructors.length;
  if (hides) return builtIn ? 'handle' : 'private';
  if (Array.isArray(value)) return 'array';
  if (types.isNativeError(value)) return 'error';
  if (types.isDate(value)) return 'date';
  if (types.isRegExp(value)) return 'regexp';
  if (types.isMap(value)) return 'map';
  if (types.isSet(value)) return 'set';
  if (builtIn || (Symbol.iterator in value && 'next' in value) || types.isGeneratorObject(value))
    return 'handle';
  return constructors.length === 0 ? 'plain' : 'instance';
}

export function gettersOf(value: object): PropertyKey[] {
  return classChain(value).flatMap((prototype) =>
    Reflect.ownKeys(prototype).filter(
      (key) => Object.getOwnPropertyDescriptor(prototype, key)?.get !== undefined,
    ),
  );
}

const kinds = new WeakMap<object, Kind>();

export function kindOf(value: object): Kind {
  if (typeof value === 'function' || isDouble(value)) return 'handle';
  if (typeof (value as Fields).asymmetricMatch === 'function') return 'matcher';
  const prototype = Reflect.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return 'plain';
  if (prototype === Array.prototype) return 'array';
  let kind = kinds.get(prototype);
  if (kind === undefined) kinds.set(prototype, (kind = classify(value)));
  if (originals.has(value)) return 'private';
  // Getters with no field behind them read a WeakMap.
  const isHollow = kind === 'instance' && Reflect.ownKeys(value).length === 0;
  return isHollow && gettersOf(value).length > 0 ? 'private' : kind;
}
