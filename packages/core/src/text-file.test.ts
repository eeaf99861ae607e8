import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeText, readText } from './text-file.js';
import { writeAtomically } from './write-file.js';

const text = 'name: Zoë 🎉\nnext\n';

test.for([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
  ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['UTF-16LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['UTF-16LE without a mark', Buffer.from(text, 'utf16le')],
  ['UTF-16BE without a mark', Buffer.from(text, 'utf16le').swap16()],
] as const)('reads %s', ([, bytes]) => {
  expect(decodeText(bytes, 'a.txt')).toBe(text);
});

test('refuses a legacy code page, naming the line', () => {
  expect(() => decodeText(Buffer.from('one\nZoë\n', 'latin1'), 'a.txt')).toThrow(
    'a.txt:2: not valid UTF-8. Save the file as UTF-8.',
  );
});

test('a write makes its folders, and a failed one leaves no draft', (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'kit-core-'));
  t.onTestFinished(() => rmSync(folder, { recursive: true }));

  writeAtomically(join(folder, 'a/b.txt'), text);
  expect(() => writeAtomically(join(folder, 'a'), text)).toThrow();

  expect(readText(join(folder, 'a/b.txt'))).toBe(text);
  expect(readdirSync(folder)).toEqual(['a']);
});
