import { EventEmitter } from 'node:events';
import { types } from 'node:util';
import { shared } from '../shared.js';
import { slot } from './slot.js';

/** How an object is copied, compared and shown. It is the same in whichever realm it was made. */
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
  | 'boxed'
  | 'web-value'
  | 'matcher'
  /** A built-in whose content cannot be read at once, such as a Request or a Blob. */
  | 'opaque'
  /** A live thing, such as a function, a signal, a socket or a mock. It equals only itself. */
  | 'handle';

export type Fields = Record<PropertyKey, unknown>;

/** Objects that must not be looked into, each with whatever its maker keeps on it. */
export const handles = shared('handles', slot<unknown>);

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

export function constructorOf(prototype: object): { name: string } | undefined {
  const found: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof found === 'function' ? found : undefined;
}

export function className(value: object): string {
  return (value as { constructor?: { name?: string } }).constructor?.name || 'Object';
}

/** What `guided()` of @kit/fuzz has added. The text of an arrow function may end inside it. */
const HOOK = / \/\*kit\{\*\/.*?(?:\/\*\}kit\*\/|$)/gs;

export const sourceOf = (code: object): string =>
  Function.prototype.toString.call(code).replace(HOOK, '');

/** Whether this is the prototype of one of JavaScript's or Node's own classes. */
export function isBuiltIn(prototype: object): boolean {
  const constructor = constructorOf(prototype);
  if (constructor === undefined) return false;
  return (
    (globalThis as Fields)[constructor.name] === constructor ||
    sourceOf(constructor).endsWith('[native code] }')
  );
}

const WEB_VALUES = new Set(['URL', 'URLSearchParams', 'Headers']);

function classify(value: object): Kind {
  if (value instanceof EventEmitter || types.isPromise(value)) return 'handle';
  if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) return 'bytes';
  if (Array.isArray(value)) return 'array';
  if (types.isDate(value)) return 'date';
  if (types.isRegExp(value)) return 'regexp';
  if (types.isMap(value)) return 'map';
  if (types.isSet(value)) return 'set';
  if (types.isBoxedPrimitive(value)) return 'boxed';
  const chain = classChain(value);
  const builtIns = chain.filter(isBuiltIn).map((prototype) => constructorOf(prototype)!.name);
  if (types.isNativeError(value) || builtIns.includes('Error')) return 'error';
  if (builtIns.includes('EventTarget') || builtIns.includes('AbortController')) return 'handle';
  if (Symbol.iterator in value && 'next' in value) return 'opaque';
  if (types.isGeneratorObject(value)) return 'opaque';
  if (builtIns.length === 0)
    return chain.some((prototype) => Reflect.ownKeys(prototype).length > 0) ? 'instance' : 'plain';
  return chain.length === 1 && WEB_VALUES.has(builtIns[0]!) ? 'web-value' : 'opaque';
}

const kinds = new WeakMap<object, Kind>();

export function kindOf(value: object): Kind {
  if (typeof value === 'function' || handles.has(value)) return 'handle';
  if (typeof (value as Fields).asymmetricMatch === 'function') return 'matcher';
  const prototype = Reflect.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return 'plain';
  if (prototype === Array.prototype) return 'array';
  let kind = kinds.get(prototype);
  if (kind === undefined) kinds.set(prototype, (kind = classify(value)));
  return kind;
}

/** An object literal, or an object that inherits nothing. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  return isObject(value) && kindOf(value) === 'plain';
}

/** The bytes of a buffer or of any view of one, not copied. */
export function bytesOf(value: object): Buffer {
  return ArrayBuffer.isView(value)
    ? Buffer.from(value.buffer, value.byteOffset, value.byteLength)
    : Buffer.from(value as ArrayBuffer);
}
