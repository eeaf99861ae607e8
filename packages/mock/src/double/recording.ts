import { messageOf } from '@kit/core';
import { print } from '../failures/print.js';
import { snapshotArguments } from '../values/snapshot.js';
import type { Double } from './double.js';
import type { Member } from './member.js';
import { isDouble, memberOf } from './registry.js';

/** The call that a rule is about. Without `args`, any arguments match. */
interface Target {
  member: Member;
  args?: readonly unknown[];
}

/** What a mock gives back for a call that is being described, not made. */
const DESCRIBED = Object.freeze({});

class Recording {
  readonly calls: Target[] = [];
  lastRead: { double: Double; key: string | symbol; value: unknown } | undefined;

  call(member: Member, args: unknown[]): object {
    this.calls.push({ member, args: snapshotArguments(args) });
    return DESCRIBED;
  }
}

/** Set only while a lambda runs, which is synchronous: concurrent tests cannot meet here. */
export let recording: Recording | undefined;

function misuse(caller: string, problem: string, remedy?: string, cause?: unknown): TypeError {
  const usual = `Write ${caller}(() => repo.find(1)), or ${caller}(repo.find) for any arguments, where repo comes from mock(t) or spy(t, real).`;
  return new TypeError(`${caller}() ${problem}. ${remedy ?? usual}`, cause ? { cause } : undefined);
}

const ONE_STEP =
  'Give each step of a chain a mock of its own, and have the step before it return that mock.';

function run(caller: string, lambda: () => unknown, seen: Recording): unknown {
  const outer = recording;
  recording = seen;
  try {
    const result = lambda();
    if (result instanceof Promise) result.catch(() => {});
    return result;
  } catch (error) {
    const { lastRead, calls } = seen;
    const unknown = calls.length === 0 ? lastRead?.double.missing(lastRead.key) : undefined;
    const remedy = lastRead === undefined && calls.length === 0 ? undefined : ONE_STEP;
    throw (
      unknown ?? misuse(caller, `ran its function, which threw: ${messageOf(error)}`, remedy, error)
    );
  } finally {
    recording = outer;
  }
}

function describedBy(caller: string, lambda: () => unknown): Target {
  const seen = new Recording();
  const result = run(caller, lambda, seen);
  const { calls, lastRead } = seen;
  if (calls.length > 1) {
    const names = calls.map(({ member }) => member.name).join(', ');
    throw misuse(caller, `takes one call, but got ${names}`, `Write one ${caller}() for each.`);
  }
  if (calls[0] !== undefined) {
    if (result === DESCRIBED || result === undefined) return calls[0];
    throw misuse(
      caller,
      `got a function that does more than call ${calls[0].member.name}`,
      `Write ${caller}(() => ${calls[0].member.name}(...)), with no async and no other code.`,
    );
  }
  if (lastRead === undefined) throw misuse(caller, 'got a function that uses no mock');
  const { double, key, value } = lastRead;
  const unknown = double.missing(key);
  if (unknown !== undefined) throw unknown;
  const member = double.property(key);
  if (!Object.is(result, value)) {
    throw misuse(caller, `got a function that does more than read ${member.name}`, ONE_STEP);
  }
  return { member };
}

/** Works out which member, and which arguments, `when(call)` or `expectCall(call)` means. */
export function targetOf(caller: string, call: unknown): Target {
  const member = memberOf(call);
  if (member !== undefined && !member.double.isUsedAsObject(member)) return { member };
  if (call === undefined) {
    throw misuse(
      caller,
      'got undefined',
      `For an optional member, a property or "then", write ${caller}(() => repo.member(...)) or ${caller}(() => repo.member).`,
    );
  }
  // A real method or a vi.fn() is not a lambda, and running it could do harm.
  if (
    typeof call !== 'function' ||
    isDouble(call) ||
    call.length > 0 ||
    '_isMockFunction' in call
  ) {
    throw misuse(caller, `needs a member of a mock, but got ${print(call)}`);
  }
  return describedBy(caller, call as () => unknown);
}
