import { inspect } from 'node:util';
import { checkOptions, type TestScope } from '@kit/core';
import { goName } from './format/write.js';
import { declare } from './registry.js';

export interface BenchmarkOptions {
  /** How many callers run an async operation at once. Default: 1. */
  parallel?: number;
}

const MOST_CALLERS = 10_000;

/**
 * Declares a benchmark, for `kit-bench run`. `setUp` is not timed, and returns the operation that
 * is. Its `t` works with Kit's helpers, and `t.onTestFinished` adds untimed teardown.
 *
 * @example
 * benchmark('Users/findById', async (t) => {
 *   const users = new PgUserRepository((await database(t)).pool);
 *   return () => users.findById(1);
 * });
 */
export function benchmark(
  name: string,
  setUp: (t: TestScope) => (() => unknown) | Promise<() => unknown>,
  options: BenchmarkOptions = {},
): void {
  if (typeof name !== 'string' || name.trim() === '' || typeof setUp !== 'function') {
    throw new TypeError(
      "benchmark() takes a name and a function: benchmark('Parse', () => () => parse(text)).",
    );
  }
  checkOptions('benchmark', options, ['parallel']);
  const { parallel = 1 } = options;
  if (!Number.isInteger(parallel) || parallel < 1 || parallel > MOST_CALLERS) {
    throw new RangeError(
      `benchmark() needs "parallel" to be a whole number from 1 to ${MOST_CALLERS}, not ${inspect(parallel)}.`,
    );
  }
  declare({ name: goName(name) + (parallel > 1 ? `-${parallel}` : ''), setUp, parallel });
}
