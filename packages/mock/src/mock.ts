import { scopeOf, type AnyScope } from '@kit/core';
import { checkDropIns, Double } from './double/double.js';
import { Site } from './failures/site.js';
import { print } from './failures/print.js';
import type { DropIns } from './types.js';
import { isObject } from './values/kind.js';

/**
 * A strict mock of an interface, a class or a function type. A call that nothing allows throws,
 * and fails the test even if the error is caught. Expectations are checked when the test ends.
 *
 * @example
 * const store = mock<Store>(t, { get: async () => 1234 });
 */
export function mock<T extends object>(scope: AnyScope, dropIns?: NoInfer<DropIns<T>>): T {
  const t = scopeOf('mock', scope);
  checkDropIns('mock', dropIns);
  return new Double(t, { origin: Site.declaration(mock), backing: dropIns }).proxy as T;
}

/**
 * Records the calls to `real` and passes them on, unless `when` or `expectCall` says otherwise.
 * Only what goes through the returned value is seen: `real` itself is left as it is.
 *
 * @example
 * const users = spy(t, fakeUsers);
 * when(users.save).passesThrough().rejects(new Error('disk full')).passesThrough();
 */
export function spy<T extends object>(scope: AnyScope, real: T): T {
  const t = scopeOf('spy', scope);
  if (!isObject(real)) {
    throw new TypeError(
      `spy() needs an object or a function to pass calls to, but got ${print(real)}. ` +
        'Write spy(t, realObject), or mock<Type>(t) if there is none.',
    );
  }
  return new Double(t, { origin: Site.declaration(spy), backing: real, isSpy: true }).proxy as T;
}
