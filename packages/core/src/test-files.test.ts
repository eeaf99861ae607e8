import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileStem } from './test-files.js';

test.for([
  [['Users', "GET /users/:id gives Alice's name"], 'users--get-users-id-gives-alices-name'],
  [['rejects -1'], 'rejects--1'],
  [['cafe\u0301 日本語'], 'café-日本語'],
  [['../../etc/passwd'], 'etc-passwd'],
  [['a < b'], 'a-b-853a3af0'],
  [['CON'], 'con-c7f22b58'],
  [['..'], '5bd4aa19'],
] as const)('%j is stored as %s, in every release', ([names, stem]) => {
  expect(fileStem(names)).toBe(stem);
});

test('names that differ in signs, or only far from their start, stay apart', () => {
  const long = 'x'.repeat(300);
  const names = ['a < b', 'a > b', '1', '-1', '🙂', '🙁', `${long}a`, `${long}b`];
  expect(new Set(names.map((name) => fileStem([name]))).size).toBe(names.length);
});

test('any name is safe on Linux, macOS and Windows', () => {
  const name = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 200, size: 'max' }),
    fc.string(),
    fc.constantFrom('nul', 'COM1', 'aux.txt', ' ', 'C:\\a', '\ud800'),
  );
  const property = fc.property(fc.array(name, { minLength: 1, maxLength: 3 }), (names) => {
    const stem = fileStem(names);
    expect(stem).toMatch(/^(?!-|(nul|com1|aux)$)[^<>:"/\\|?*.\s\p{C}]+$/u);
    expect(Buffer.byteLength(stem)).toBeLessThan(90);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
