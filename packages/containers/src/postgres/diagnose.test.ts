import { expect, test } from 'vitest';
import { diagnose } from './diagnose.js';

test.for([
  ["ENOSPC: no space left on device, copyfile 'a' -> 'b'", '/scratch is full'],
  ['initdb: error: could not write file "x": No space left on device', '/scratch is full'],
  ['spawn /scratch/native/bin/initdb EACCES', 'mounted noexec. Point TMPDIR'],
  ['spawn /scratch/native/bin/initdb ENOENT', 'this system has musl'],
  ['Execution of PostgreSQL by a user with administrative permissions is not', 'elevated shell'],
] as const)('%j gets a cause, and keeps its text', ([text, cause]) => {
  expect(diagnose(new Error(text), '/scratch', () => true)).toMatchObject({
    message: expect.stringMatching(new RegExp(`${cause}.*\\n.{${text.length}}$`)),
  });
});

test('a missing program is not blamed on musl where there is glibc', () => {
  const error = new Error('spawn /scratch/native/bin/initdb ENOENT');
  expect(diagnose(error, '/scratch', () => false)).toBe(error);
});
