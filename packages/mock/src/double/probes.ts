const PROBES = new Set<PropertyKey>([
  'then',
  'toJSON',
  'asymmetricMatch',
  'nodeType',
  'tagName',
  'hasAttribute',
  '_isMockFunction',
  Symbol.iterator,
  Symbol.toPrimitive,
  Symbol.toStringTag,
  Symbol.for('nodejs.util.inspect.custom'),
  ...Object.getOwnPropertyNames(Object.prototype),
]);

/**
 * Whether `await`, a printer or an equality check reads this key to find out what a value is.
 * A mock has such a member only once the test has set it.
 */
export function isProbe(key: string | symbol): boolean {
  return PROBES.has(key) || (typeof key === 'string' && /^(\$\$|@@|__)/.test(key));
}
