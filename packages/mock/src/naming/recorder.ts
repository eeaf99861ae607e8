import { Copier, handles, isObject, type Fields } from '@kit/core/value';
import type { Double } from '../double/double.js';
import { isProbe } from '../double/probes.js';
import { doubleOf } from '../double/proxy.js';
import { unsetKind } from '../double/reading.js';
import { withRecorder, type Recorder } from '../double/recording.js';
import type { Step } from '../rules/rule.js';
import { snapshotArguments } from '../values/arguments.js';

type Key = string | symbol;

/** Where a lambda has got to: a double, and what it has done from there since its first call. */
export interface Trail {
  double: Double;
  steps: readonly Step[];
}

/** Refuses something that a lambda did. It passes through the lambda as it is. */
export class Misuse extends TypeError {}

/** What a member really holds, for a lambda that uses it as an argument. */
function valueOf(double: Double): unknown {
  const { parent, key } = double.origin;
  if (parent === undefined || double.isSetUp) return double.proxy;
  const constant = parent.constantOf(key!);
  if (constant !== undefined) return constant.value;
  const owner = valueOf(parent);
  if (owner === undefined || owner === null) return undefined;
  if (doubleOf(owner) !== parent) return (owner as Fields)[key!];
  const value = parent.backing.read(key);
  const isMethod =
    typeof value === 'function' && !handles.has(value) && !parent.backing.wasAssigned(key!);
  if (isMethod) double.backing.source = value;
  return isMethod ? double.proxy : value;
}

/** Whether the code under test gets this very double, and not a real object that it stands over. */
function isInUse(double: Double): boolean {
  const { parent } = double.origin;
  if (parent === undefined || double.isSetUp) return true;
  return typeof double.backing.source !== 'object' && isInUse(parent);
}

const blank = function () {}.bind(undefined);

/** Stands, inside a lambda, for a real member or for the result of a call. It runs nothing. */
class StandIn implements ProxyHandler<object> {
  constructor(
    private readonly recording: Recording,
    readonly trail: Trail,
  ) {}

  get value(): unknown {
    return this.trail.steps.length > 0
      ? undefined
      : withRecorder(undefined, () => valueOf(this.trail.double));
  }

  get(_: object, key: Key): unknown {
    const { double, steps } = this.trail;
    if (steps.length > 0) return this.recording.go(double, [...steps, { kind: 'get', key }]);
    // These two let a lambda build an argument from a member, with `...` or a template.
    if (key === Symbol.toPrimitive) {
      return (hint: string) => {
        const { value } = this;
        return !isObject(value)
          ? value
          : hint === 'number'
            ? Number(value)
            : `${value as unknown as string}`;
      };
    }
    const { source } = double.backing;
    if (key === Symbol.iterator && Array.isArray(source)) return () => source.values();
    return this.recording.get(double, key);
  }

  set(_: object, key: Key, value: unknown): boolean {
    this.recording.set(this.trail.double, key, value, this.trail.steps);
    return true;
  }

  apply(_: object, __: unknown, args: unknown[]): object {
    return this.recording.call(this.trail.double, args, this.trail.steps);
  }

  construct(target: object, args: unknown[]): object {
    return this.apply(target, undefined, args);
  }

  ownKeys(): Key[] {
    return Reflect.ownKeys(Object(this.value) as object);
  }

  getOwnPropertyDescriptor(_: object, key: Key): PropertyDescriptor | undefined {
    const descriptor = Object.getOwnPropertyDescriptor(Object(this.value), key);
    return descriptor && { ...descriptor, configurable: true };
  }

  defineProperty(): never {
    return this.recording.refuse('defineProperty');
  }

  deleteProperty(): never {
    return this.recording.refuse('delete');
  }
}

function replaceStandIn(handle: object): unknown {
  const standIn = handles.get(handle);
  return standIn instanceof StandIn ? standIn.value : handle;
}

/** What one run of a lambda does to mocks. */
export class Recording implements Recorder {
  /** Every call and assignment, whether or not it is a step of `last`. */
  readonly actions: Trail[] = [];
  /** The members that were read, and that gave no value of their own. */
  readonly reads: Double[] = [];
  /** The latest thing that was done, and the value that the lambda got for it. */
  last: (Trail & { value: unknown }) | undefined;
  #hasStandIns = false;
  readonly #given: unknown[][] = [];

  constructor(private readonly caller: string) {}

  /** Notes a trail, and gives the stand-in by which the lambda can go on along it. */
  go(double: Double, steps: readonly Step[]): object {
    const standIn = new StandIn(this, { double, steps });
    const isData = steps.length === 0 && typeof double.backing.source === 'object';
    const value = new Proxy(isData ? {} : blank, standIn);
    // The result of a call is no argument: a lambda that makes it one is refused for its two calls.
    if (steps.length === 0) {
      handles.set(value, standIn);
      this.#hasStandIns = true;
    }
    this.last = { double, steps, value };
    return value;
  }

  get(double: Double, key: Key): unknown {
    const { backing } = double;
    const child = double.child(key);
    const constant = double.constantOf(key);
    const isKnown = constant !== undefined || (backing.has(key) && !backing.isComputed(key));
    let value = constant
      ? constant.value
      : isKnown
        ? withRecorder(undefined, () => backing.peek(key))
        : undefined;
    if (value === undefined || (isObject(value) && !handles.has(value))) {
      if (isKnown) child.backing.source = value;
      else this.reads.push(child);
      const isMethod = isKnown
        ? typeof value === 'function' && constant === undefined && !backing.wasAssigned(key)
        : !backing.has(key) && (unsetKind(double, key) ?? 'property') !== 'property';
      if (isMethod && isInUse(double) && !isUnread(double)) value = child.proxy;
      // JSON.stringify asks a real object for its toJSON.
      else if (!backing.isSpy || backing.has(key) || !isProbe(key) || double.origin.isRoot)
        return this.go(child, []);
    }
    this.last = { double: child, steps: [], value };
    return value;
  }

  set(double: Double, key: Key, value: unknown, before: readonly Step[] = []): void {
    const steps = [...before, { kind: 'set', key, args: this.#arguments([value]) } as const];
    this.last = { double, steps, value };
    this.actions.push(this.last);
  }

  call(double: Double, args: unknown[], before: readonly Step[] = []): object {
    const { parent, key } = double.origin;
    const [self] = args;
    // `repo.find.call(null, 1)`, which `client.rpc.call('name')` is not.
    const isBorrowed =
      before.length === 0 &&
      (key === 'call' || key === 'apply') &&
      !parent!.backing.has(key) &&
      parent!.isCallable &&
      !parent!.origin.isRoot &&
      args.length > 0 &&
      (self === null || self === undefined || handles.has(self));
    if (isBorrowed)
      return this.call(
        parent!,
        key === 'call' ? args.slice(1) : [...((args[1] ?? []) as unknown[])],
      );
    const value = this.go(double, [...before, { kind: 'call', args: this.#arguments(args) }]);
    this.actions.push(this.last!);
    return value;
  }

  refuse(action: string): never {
    throw new Misuse(
      `${this.caller}() cannot name a ${action}. Check the object afterwards instead.`,
    );
  }

  /** The members that are among the arguments, at any depth. */
  passed(): Double[] {
    const found: Double[] = [];
    const replace = (handle: object): object => {
      const owner = handles.get(handle);
      const double = owner instanceof StandIn ? owner.trail.double : doubleOf(handle);
      if (double !== undefined) found.push(double);
      return handle;
    };
    new Copier({ replace }).copy(this.#given);
    return found;
  }

  #arguments(args: unknown[]): readonly unknown[] {
    this.#given.push(args);
    // Reading a real member, or a getter of an argument, is not a part of what the lambda names.
    const copier = new Copier(this.#hasStandIns ? { replace: replaceStandIn } : undefined);
    return withRecorder(undefined, () => snapshotArguments(args, copier));
  }
}

/** Whether it lies behind a real getter that has not been run, so that nothing is known of it. */
function isUnread({ origin: { parent, key }, backing }: Double): boolean {
  return (
    parent !== undefined &&
    backing.source === undefined &&
    (parent.backing.has(key!) || isUnread(parent))
  );
}
