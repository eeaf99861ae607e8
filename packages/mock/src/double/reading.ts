// What a double shows to the code that holds it: the value of each key, and which keys it has.
import { inspect } from 'node:util';
import { handles, isObject, type Fields } from '@kit/core/value';
import { unsetProperty } from '../failures/messages.js';
import type { AnyFunction } from '../signatures.js';
import { Site } from '../site.js';
import { callLog, isCallLogKey, isMockFunction } from './call-log.js';
import type { Double } from './double.js';
import { isProbe } from './probes.js';
import { noteRealFunctions } from './real-functions.js';

type Key = string | symbol;

const ids = new WeakMap<Double, number>();
let count = 0;

/** How a double prints. */
export function labelOf({ name, family, origin }: Double): string {
  const sort = family.sort === 'spy' ? 'spy' : 'mock';
  return name === sort || !origin.isRoot ? `[${name}]` : `[${sort} ${name}]`;
}

/** The double for a member, with `value` behind it. */
function childOver(double: Double, key: Key, value: unknown): object {
  const child = double.child(key);
  if (handles.get(value) !== child) child.backing.source = isObject(value) ? value : undefined;
  return child.proxy;
}

/** What a key that the test has not set is taken for. Undefined if the mock does not have it. */
export function unsetKind(double: Double, key: Key): 'method' | 'async' | 'property' | undefined {
  const { shape, origin } = double;
  if (double.backing.isSpy || isProbe(key, origin.key)) return undefined;
  if (shape?.listed.has(key) !== true && double.isCallable) {
    if (key === 'name' || key === 'length' || key === 'prototype') return undefined;
    if (
      origin.parent
        ? double.isFunction || key in Function.prototype
        : key in Function.prototype && double.isFunction
    )
      return undefined;
  }
  if (shape === undefined) return typeof key === 'string' ? 'method' : undefined;
  const entry = shape.entry(key);
  return entry?.optional === false ? entry.kind : undefined;
}

/** What any object or function has. */
function inherited(double: Double, key: Key): unknown {
  const { backing, proxy } = double;
  if (key === 'toString' || key === inspect.custom) return () => labelOf(double);
  if (backing.isSpy) return (backing.source as Fields)[key];
  if (!double.isCallable) {
    if (key !== Symbol.toStringTag || keysOf(double).length > 0)
      return Reflect.get(Object.prototype, key, proxy);
    // Without it, two mocks with nothing to show would pass for each other in toEqual.
    if (!ids.has(double)) ids.set(double, ++count);
    return `Mock ${ids.get(double)}`;
  }
  if (key === 'name') return double.name;
  if (key === Symbol.toPrimitive && !double.origin.isRoot) {
    // A mock cannot tell a property from a method, but arithmetic gives the property away.
    return function toPrimitive(hint: string): string {
      if (hint !== 'number') return labelOf(double);
      throw double.session.remember(unsetProperty(double.name, Site.call(toPrimitive)));
    };
  }
  return key === 'caller' || key === 'arguments'
    ? undefined
    : Reflect.get(Function.prototype, key, proxy);
}

function showsCallLog(double: Double, key: Key): boolean {
  if (!isCallLogKey(key) || double.isUsedAsObject || double.shape?.listed.has(key)) return false;
  return !double.backing.has(key) || isMockFunction(double.backing.source);
}

/** Kit's log, since a `vi.fn()` drop-in does not see the calls that a stub takes. */
function readCallLog(double: Double, key: Key): unknown {
  const { self, backing, cleared } = double;
  const isRunners = isMockFunction(backing.source) && !handles.has(backing.source);
  const log = callLog(key, self, self.calls.slice(cleared), isRunners);
  if (key !== 'mock' || !isRunners) return log;
  // What only the runner keeps, such as `contexts`, still comes from the runner.
  return Object.setPrototypeOf(log, backing.read(key) as Fields);
}

function readBacking(double: Double, key: Key): unknown {
  const { backing } = double;
  const value = double.readBacking(key);
  if (!isObject(value)) return value;
  if (double.children?.get(key)?.isSetUp) return childOver(double, key, value);
  if (handles.has(value) || key === 'constructor') return value;
  if (typeof value === 'function' && !backing.wasAssigned(key)) {
    if (!isMockFunction(backing.source)) return childOver(double, key, value);
    // The controls of a vi.fn() drop-in.
    if (/^mock(Clear|Reset|Restore)$/.test(String(key))) double.cleared = double.self.calls.length;
    return value.bind(backing.source) as unknown;
  }
  (double.handedOut ??= new Set()).add(key);
  noteRealFunctions(value);
  return value;
}

export function read(double: Double, key: Key, entry: AnyFunction): unknown {
  const { backing } = double;
  if (!double.properties?.get(key)?.isSetUp) {
    const child = double.children?.get(key);
    if (child?.self.isSetUp)
      return backing.has(key) ? childOver(double, key, backing.peek(key)) : child.proxy;
    if (!child?.isSetUp && showsCallLog(double, key)) return readCallLog(double, key);
    if (backing.has(key)) return readBacking(double, key);
    if (child?.isSetUp) return child.proxy;
    const kind = unsetKind(double, key);
    if (kind === undefined) return inherited(double, key);
    if (kind !== 'property') return double.child(key).proxy;
  }
  return double.property(key).invoke({ self: double.proxy, args: [], isNew: false, entry });
}

const hasRules = ({ children, properties }: Double, key: Key): boolean =>
  children?.get(key)?.isSetUp === true || properties?.get(key)?.isSetUp === true;

function isListedMethod({ shape }: Double, key: Key): boolean {
  const entry = shape?.listed.get(key);
  return entry !== undefined && entry.kind !== 'property' && !entry.optional && !isProbe(key);
}

export function has(double: Double, key: Key): boolean {
  if (double.backing.has(key) || hasRules(double, key) || key in Object.prototype) return true;
  if (showsCallLog(double, key)) return true;
  return double.shape?.listed.has(key) === true && unsetKind(double, key) !== undefined;
}

/** The keys that spreading and printing see. Reading one of them neither throws nor counts. */
export function keysOf(double: Double): Key[] {
  const keys = new Set(double.backing.keys());
  if (!double.backing.isSpy) {
    for (const key of double.shape?.listed.keys() ?? [])
      if (isListedMethod(double, key)) keys.add(key);
    for (const [key, child] of double.children ?? []) if (child.isSetUp) keys.add(key);
  }
  for (const [key, { isSetUp }] of double.properties ?? []) {
    if (isSetUp) keys[double.constantOf(key) ? 'add' : 'delete'](key);
  }
  return [...keys];
}

/** Whether `keysOf` has this key, without listing the hundreds of members that a client may have. */
export function isEnumerable(double: Double, key: Key): boolean {
  return (isListedMethod(double, key) && !hasRules(double, key)) || keysOf(double).includes(key);
}
