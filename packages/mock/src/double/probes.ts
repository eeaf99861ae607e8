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
 * A mock has such a member only once the test has set it. `ownKey` is what the mock was read by.
 */
export function isProbe(key: string | symbol, ownKey?: string | symbol): boolean {
  // Jest's matchers take a function with `calls.all` for a spy of Jasmine's.
  if (key === 'all' && ownKey === 'calls') return true;
  return PROBES.has(key) || (typeof key === 'string' && /^(\$\$|@@|__)/.test(key));
}

const LIFECYCLE_HOOKS = new Set<unknown>([
  'onModuleInit',
  'onApplicationBootstrap',
  'onModuleDestroy',
  'beforeApplicationShutdown',
  'onApplicationShutdown',
]);

/** NestJS calls these on every provider that seems to have them, and every mock seems to. */
export function isLifecycleHook(key: string | symbol | undefined): boolean {
  return LIFECYCLE_HOOKS.has(key);
}
