import type { Like } from './types.js';

/**
 * Lets some of a type's fields stand for the whole, with no cast. The compiler checks the fields
 * that are there, at any depth. The others read as `undefined`.
 *
 * @example
 * when(() => stripe.customers.create(arg.any())).resolves(partial({ id: 'cus_1' }));
 */
export function partial<T>(fields: NoInfer<Like<T>>): T {
  return fields as T;
}
