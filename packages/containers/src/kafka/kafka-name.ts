import { scopeOf, type AnyScope, type TestScope } from '@kit/core';
import { newSecret } from '../secrets.js';

const suffixes = new WeakMap<TestScope, string>();

/**
 * A name for a topic or a consumer group that no other test, attempt or run has. Within one test
 * the same `label` gives the same name.
 *
 * @example
 * const topic = kafkaName(t, 'orders'); // 'orders-3f9c0a1b7d2e4c58'
 */
export function kafkaName(scope: AnyScope, label: string): string {
  const t = scopeOf('kafkaName', scope);
  if (typeof label !== 'string' || !/^[\w.-]{1,200}$/.test(label)) {
    throw new TypeError(
      "kafkaName() needs a label of up to 200 letters, digits, '.', '_' and '-'.",
    );
  }
  if (!suffixes.has(t)) {
    suffixes.set(t, newSecret().slice(0, 16));
    t.onTestFinished(() => void suffixes.delete(t));
  }
  return `${label}-${suffixes.get(t)}`;
}
