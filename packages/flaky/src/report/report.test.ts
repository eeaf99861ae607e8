import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { merge, readReport } from './merge.js';
import { asMarkdown, asText } from './render.js';
import { passes, type Report } from './report.js';

const STORED = fileURLToPath(new URL('../../testdata/report-1.json', import.meta.url));
const of = (verdict, failures, more = {}): Report => ({
  version: 1,
  problems: [],
  tests: [{ file: 'a', name: 'b', verdict, failures, runs: 10, ...more }],
});

test('a report of format 1 opens whole', () => {
  expect(readReport(STORED)).toEqual(JSON.parse(readFileSync(STORED, 'utf8')));
});

test('the text names the polluter, and says what the clean runs are worth', () => {
  expect(asText(readReport(STORED))).toMatchInlineSnapshot(`
    "order-dependent: shop: a.test.ts > café \`\`\` <b>
      Failed 6 of 15 runs (40%).
      Fails after: a.test.ts > adds
      First error: expected 1 to be 0
      Repeat: kit-flaky replay --seed 1

    1 stable, 0 flaky, 1 order-dependent, 0 broken. 15 clean runs miss a 5% flake 46% of the time.
    "
  `);
});

test('in Markdown a name stays text', () => {
  expect(asMarkdown(readReport(STORED))).toContain('````text\nshop: a.test.ts > café ``` <b>\n');
});

test.for([
  [of('stable', 0), of('stable', 0), 'stable', true],
  [of('stable', 0), of('broken', 10), 'flaky', false],
  [of('broken', 10), of('broken', 10), 'broken', false],
  [of('flaky', 1), of('order-dependent', 5), 'order-dependent', false],
  [of('stable', 0), of('flaky', 1, { quarantined: true }), 'flaky', true],
  [of('flaky', 1, { quarantined: true }), of('flaky', 1), 'flaky', false],
] as const)('merging, case %#', ([a, b, verdict, isPass]) => {
  const merged = merge([a, b]);
  expect(merged.tests).toMatchObject([
    { verdict, runs: 20, failures: a.tests[0]!.failures + b.tests[0]!.failures },
  ]);
  expect(passes(merged)).toBe(isPass);
});

test("one machine's crashed or empty report fails the merge", () => {
  expect(passes(merge([of('stable', 0), { version: 1, tests: [], problems: ['crash'] }]))).toBe(
    false,
  );
  expect(passes(merge([of('stable', 0), { version: 1, tests: [], problems: [] }]))).toBe(false);
});

test('equal paths in two packages stay apart', () => {
  expect(
    merge([of('stable', 0, { package: 'a' }), of('stable', 0, { package: 'b' })]).tests,
  ).toHaveLength(2);
});
