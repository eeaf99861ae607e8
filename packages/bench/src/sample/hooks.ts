import type { LoadFnOutput, LoadHook } from 'node:module';

const NAMING = /var __name=\(\w+,\w+\)=>__defProp\(\w+,"name",\{[\w:]+,configurable:true\}\)/;

/**
 * tsx has each named closure pass through Object.defineProperty, which makes creating one dozens of
 * times slower than in a tsc build. This empties that helper, and keeps columns where they were.
 */
export function withoutNaming(code: string): string {
  return code.replace(NAMING, (helper) => 'var __name=f=>f'.padEnd(helper.length));
}

export function amend(loaded: LoadFnOutput): LoadFnOutput {
  const { source } = loaded;
  return typeof source === 'string' ? { ...loaded, source: withoutNaming(source) } : loaded;
}

/** Node calls this for each ES module, where it has no `registerHooks`. */
export const load: LoadHook = async (url, context, next) => amend(await next(url, context));
