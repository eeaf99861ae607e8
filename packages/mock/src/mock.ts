import type { AnyScope } from '@kit/core';
import { createDouble } from './double/create.js';
import { Site } from './site.js';
import type { DropIns } from './types.js';

/**
 * A strict mock of an interface, a class or a function type. A call that nothing allows throws,
 * and fails the test even if the error is caught. Expectations are checked when the test ends.
 *
 * @example
 * const store = mock<Store>(t, { get: async () => 1234 });
 */
export function mock<T extends object>(scope: AnyScope, dropIns?: NoInfer<DropIns<T>>): T {
  return createDouble(scope, 'mock', Site.declaration(mock), dropIns) as T;
}

/**
 * A mock for loggers and metrics. A call that nothing answers is recorded, and gives `undefined`.
 * Stubs and expectations work on it as on any mock.
 *
 * @example
 * const log = lenient<Logger>(t);
 * expect(log.warn).toHaveBeenCalledWith('low stock');
 */
export function lenient<T extends object>(scope: AnyScope, dropIns?: NoInfer<DropIns<T>>): T {
  return createDouble(scope, 'lenient', Site.declaration(lenient), dropIns) as T;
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
  return createDouble(scope, 'spy', Site.declaration(spy), real) as T;
}
