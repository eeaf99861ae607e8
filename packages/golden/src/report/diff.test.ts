import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffBytes } from './diff-bytes.js';
import { diffText } from './diff-text.js';

const lines = (count: number, word = 'line') =>
  Array.from({ length: count }, (_, index) => `${word} ${index + 1}\n`).join('');

test('white space is made visible', () => {
  expect(diffText('a b\nc\n', 'a\tb \r\nc').split('\n')).toEqual([
    'Only white space differs (· space, → tab, ␍ carriage return).',
    '- golden file',
    '+ value',
    '@@ line 1 @@',
    '- a·b',
    '- c',
    '+ a→b·␍',
    '+ c',
    '\\ no newline at the end',
  ]);
  expect(diffText('é', 'e\u0301')).toContain('Only the Unicode form differs');
  expect(diffText('a b', 'a\u00a0b\u200b\x1b')).toContain('+ a\\u{a0}b\\u{200b}\\u{1b}');
});

test('one new line among many is all that shows', () => {
  const diff = diffText(lines(5000), lines(5000).replace('line 2000\n', 'new\nline 2000\n'));
  expect(diff).toContain('@@ line 1997 @@');
  expect(
    diff
      .split('\n')
      .slice(2)
      .filter((line) => /^[-+…]/.test(line)),
  ).toEqual(['+ new']);
});

test('a diff is bounded, shows both sides, and says that there is more', () => {
  const diff = diffText(lines(50_000), lines(50_000, 'other'));
  expect(diff.length).toBeLessThan(2000);
  expect(diff).toMatch(/- line 1\n[^]*\+ other 1\n[^]*… and more/);
});

test('a long line is cut around its difference', () => {
  const side = 'x'.repeat(100_000);
  expect(diffText(`${side}A${side}`, `${side}B${side}`)).toMatch(/\n- …x{80}Ax{79}…\n\+ …x{80}B/);
});

test('different texts always give a changed line', () => {
  const text = fc.string({ unit: fc.constantFrom('a', ' ', '\n', '\r', '\t') });
  const property = fc.property(text, text, (one, other) => {
    fc.pre(one !== other);
    expect(diffText(one, other)).toMatch(/@@\n([^]*\n)?[-+] /);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('bytes are shown as hex, from the first difference', () => {
  const diff = diffBytes(Buffer.from(`${'.'.repeat(16)}ab`), Buffer.from(`${'.'.repeat(16)}a\0c`));
  expect(diff).toMatch(/offset 17.\n- 00000010 {2}61 62 +ab\n\+ 00000010 {2}61 00 63 +a.c$/);
});
