import { checkOptions } from '@kit/core';
import { print } from '@kit/core/value';
import { doubleOf } from './double/proxy.js';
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
  const double = doubleOf(method);
  if (double === undefined || double.isUsedAsObject) {
    throw new TypeError(
      `calls() needs a method of a mock or a spy, but got ${print(method)}. ` +
        'Write calls(repo.save), without calling it.',
    );
  }
  return double.self.calls.map(
    (call) => [...(options.originals ? call.originals : call.args)] as ArgumentsOf<F>,
  );
}
