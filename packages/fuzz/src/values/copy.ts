import { Copier } from '@kit/core/value';

/** A copy for code to run on. It holds the same instances of classes, as no copy could act as one. */
export function copy<Value>(value: Value): Value {
  if (typeof value !== 'object') return value;
  return new Copier({ sharesInstances: true }).copy(value) as Value;
}
