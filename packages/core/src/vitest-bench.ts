const IMPORTS_VITEST = /\b(from|require\(|import\()\s*['"]vitest['"]/;
const IMPORTS_BENCH = /\bimport\s[^'"]*\bbench\b[^'"]*\bfrom\b/;

/** Whether the source of a `*.bench.ts` file is for `vitest bench`, which claims the same names. */
export function isForVitestBench(source: string): boolean {
  if (/['"]@kit\/bench['"]/.test(source) || !/\bbench\b/.test(source)) return false;
  if (IMPORTS_VITEST.test(source)) return /\bbench\s*[.(,}]|\bbench as\b/.test(source);
  // With vitest's globals, nothing imports it.
  return /^\s*bench[.(]/m.test(source) && !IMPORTS_BENCH.test(source);
}
