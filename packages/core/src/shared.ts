/** One value for the whole thread. Each package's bundle has its own copy of core, and so of its modules. */
export function shared<T>(name: string, make: () => T): T {
  const key = Symbol.for(`@kit/core/${name}`);
  if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: make() });
  return (globalThis as Record<symbol, unknown>)[key] as T;
}
