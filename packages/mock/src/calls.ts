import { checkOptions } from '@kit/core';
import { memberOf } from './double/registry.js';
import { print } from './failures/print.js';
import type { AnyClass, AnyFunction, ArgumentsOf } from './signatures.js';

/**
 * The argument lists of the calls so far, as they were at each call. With `originals`, the very
 * objects that were passed, as they are now.
 *
 * @example
 * expect(calls(orders.save)).toEqual([[{ status: 'new' }], [{ status: 'paid' }]]);
 */
export function calls<F extends AnyFunction | AnyClass>(
  method: F,
  options: { originals?: boolean } = {},
): ArgumentsOf<F>[] {
  checkOptions('calls', options, ['originals']);
  const member = memberOf(method);
  if (member === undefined || member.double.isUsedAsObject(member)) {
    throw new TypeError(
      `calls() needs a method of a mock or a spy, but got ${print(method)}. ` +
        'Write calls(repo.save), without calling it.',
    );
  }
  return member.calls.map(
    (call) => [...(options.originals ? call.originals : call.args)] as ArgumentsOf<F>,
  );
}
