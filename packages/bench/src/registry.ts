import type { TestScope } from '@kit/core';

export interface Declared {
  /** As in the results, without the `Benchmark` prefix. */
  name: string;
  setUp: (t: TestScope) => unknown;
  parallel: number;
}

// Global, because a CommonJS project loads a second copy of this module.
const KEY = Symbol.for('kit.bench.declared');
const shared = globalThis as { [KEY]?: Declared[] };

export function declare(declared: Declared): void {
  if (shared[KEY] === undefined) {
    throw new Error(
      'benchmark() works only while kit-bench loads a *.bench.ts file. ' +
        'Call it at the top level of one, and run: kit-bench run',
    );
  }
  shared[KEY].push(declared);
}

/** Gives what `load` returns, and the benchmarks that it declares. */
export async function collect<Module>(load: () => Promise<Module>): Promise<[Module, Declared[]]> {
  const declared: Declared[] = (shared[KEY] = []);
  try {
    return [await load(), declared];
  } finally {
    delete shared[KEY];
  }
}
