import { types } from 'node:util';
import { messageOf } from '@kit/core';
import { isObject, print } from '@kit/core/value';
import { isMockFunction } from '../double/call-log.js';
import type { Double } from '../double/double.js';
import { doubleOf } from '../double/proxy.js';
import { isRealFunction } from '../double/real-functions.js';
import { withRecorder } from '../double/recording.js';
import { stepsText } from '../failures/call-text.js';
import { compareArguments } from '../values/arguments.js';
import { shortCircuitIn } from './branches.js';
import { Misuse, Recording, type Trail } from './recorder.js';

function misuse(caller: string, problem: string, remedy?: string, cause?: unknown): TypeError {
  const usual = `Write ${caller}(() => repo.find(1)), or ${caller}(repo.find) for any arguments, where repo comes from mock(t) or spy(t, real).`;
  return new TypeError(`${caller}() ${problem}. ${remedy ?? usual}`, cause ? { cause } : undefined);
}

const textOf = ({ double, steps }: Trail): string => stepsText(double.name, steps);

/** The first key on the way to this double that its mock is known not to have. */
function missingOnTheWay({ origin: { parent, key } }: Double): Error | undefined {
  return parent && (missingOnTheWay(parent) ?? parent.missing(key!));
}

const leadsTo = (outer: Double, inner: Double | undefined): boolean =>
  inner !== undefined && (inner === outer || leadsTo(outer, inner.origin.parent));

function run(caller: string, lambda: () => unknown, seen: Recording): unknown {
  try {
    const result = withRecorder(seen, lambda);
    if (types.isPromise(result)) result.catch(() => {});
    return result;
  } catch (error) {
    if (error instanceof Misuse) throw error;
    throw (
      (seen.last && missingOnTheWay(seen.last.double)) ??
      misuse(caller, `ran its function, which threw: ${messageOf(error)}`, undefined, error)
    );
  }
}

/** A member that a lambda read before it set out for `target`, and that is no argument: a condition. */
function conditionIn(seen: Recording, target: Double): Double | undefined {
  const start = seen.reads.findIndex((read) => leadsTo(read, target) || leadsTo(target, read));
  const early = start === -1 ? seen.reads : seen.reads.slice(0, start);
  if (early.length === 0) return undefined;
  const passed = seen.passed();
  return early.find((read) => !passed.some((argument) => leadsTo(read, argument)));
}

/** What a lambda does to mocks, if that is one unbroken chain, and all that it does. */
export function describedBy(caller: string, lambda: () => unknown): Trail {
  const seen = new Recording(caller);
  const result = run(caller, lambda, seen);
  const { actions, last } = seen;
  if (last === undefined) throw misuse(caller, 'got a function that uses no mock');
  const unknown = missingOnTheWay(last.double);
  if (unknown !== undefined) throw unknown;
  const stray = actions.filter(({ steps }) => !last.steps.includes(steps.at(-1)!));
  if (stray.length > 0) {
    throw misuse(
      caller,
      `takes one call or one chain, but got ${[...stray, last].map(textOf).join(', ')}`,
      `Write one ${caller}() for each, and work the arguments out before it.`,
    );
  }
  if (!Object.is(result, last.value) && (result !== undefined || last.steps.length === 0)) {
    throw misuse(
      caller,
      `got a function that does more than ${last.steps.length > 0 ? 'call' : 'read'} ${textOf(last)}`,
      'Name the call or the property alone, with no async and no other code.',
    );
  }
  const other = seen.reads.find((read) => !leadsTo(read, last.double));
  if (other !== undefined && last.steps.length === 0)
    throw misuse(
      caller,
      `takes one property, but got ${other.name} and ${last.double.name}`,
      `Write one ${caller}() for each.`,
    );
  const operator = shortCircuitIn(Function.prototype.toString.call(lambda));
  const condition = other && conditionIn(seen, last.double);
  if (operator !== undefined || condition !== undefined) {
    throw misuse(
      caller,
      `got a function with a condition, ${operator ?? condition!.name}, but can name only ${textOf(last)}`,
      `Write one ${caller}() for each call or property.`,
    );
  }
  if (last.steps.length > 0) return last;
  const { parent, key } = last.double.origin;
  return { double: parent!, steps: [{ kind: 'get', key: key! }] };
}

/** Refuses a rule that the code under test would never meet, as it holds something else already. */
function checkReach(caller: string, target: Trail): void {
  const refuse = (problem: string, remedy: string): never => {
    throw misuse(caller, `cannot watch ${textOf(target)}, because ${problem}`, remedy);
  };
  const { double, steps } = target;
  for (let at = double; at.origin.parent !== undefined; at = at.origin.parent) {
    const { parent, key } = at.origin;
    if (parent.properties?.get(key!)?.isSetUp)
      refuse(
        `${at.name} has a stub of its own`,
        'Have that stub return a mock, and name the call on that mock.',
      );
    if (parent.handedOut?.has(key!) && !at.isSetUp) {
      refuse(
        `the real ${at.name} has been read already`,
        `Move this before the code that reads it, or put spy(t, real) in its place.`,
      );
    }
  }
  const first = steps[0]!;
  if (first.kind === 'get' && double.children?.get(first.key)?.isSetUp)
    refuse(
      'calls to it or inside it are named already',
      'Stub either the property or those calls.',
    );
  if (first.kind !== 'call' || steps.length === 1) return;
  if (double.self.kind === 'async')
    refuse(
      `${double.name} gives a promise`,
      'Have it resolve to a mock, and name the rest on that mock.',
    );
  for (const call of double.self.calls) {
    if (!isObject(call.result) || call.outcome !== 'return' || double.wasFollowed(call)) continue;
    if (compareArguments(first.args!, call.args) === 'different') continue;
    refuse(
      `${double.name} has given its result already`,
      'Move this before the code that calls it.',
    );
  }
}

/** Written as a method, or bound or built in. No lambda is, and running it could do harm. */
function isMethod(code: object): boolean {
  const source = Function.prototype.toString.call(code);
  return !/^(async\s*)?(\(|function\b)/.test(source) || source.endsWith('[native code] }');
}

function named(caller: string, call: unknown): Trail {
  const double = doubleOf(call);
  if (double !== undefined && !double.isUsedAsObject)
    return { double, steps: [{ kind: 'call', args: undefined }] };
  if (call === undefined) {
    throw misuse(
      caller,
      'got undefined',
      `For an optional member, a property or "then", write ${caller}(() => repo.member(...)) or ${caller}(() => repo.member).`,
    );
  }
  const isLambda = typeof call === 'function' && double === undefined && call.length === 0;
  if (typeof call === 'function' && isRealFunction(call)) {
    throw misuse(
      caller,
      `got a real function, ${print(call)}, and not a member of a mock`,
      `Name it through the spy, in a function: ${caller}(() => spied.cache.flush()).`,
    );
  }
  if (!isLambda || isMockFunction(call) || isMethod(call))
    throw misuse(caller, `needs a member of a mock, but got ${print(call)}`);
  if (types.isAsyncFunction(call))
    throw misuse(
      caller,
      'got an async function',
      `Write ${caller}(() => repo.find(1)), with no async and no await.`,
    );
  return describedBy(caller, call as () => unknown);
}

/** Works out what `when(call)` or `expectCall(call)` is about. It runs no code but the lambda. */
export function targetOf(caller: string, call: unknown): Trail {
  const target = named(caller, call);
  checkReach(caller, target);
  return target;
}
