import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageName, vitestOf } from './project.js';

test('finds the package and the vitest of this folder', () => {
  expect(packageName()).toBe('@kit/core');
  expect(existsSync(vitestOf('.'))).toBe(true);
});

test('a folder without vitest is named', (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'kit-core-'));
  t.onTestFinished(() => rmSync(folder, { recursive: true }));
  expect(() => vitestOf(folder)).toThrow(`vitest is not installed for ${folder}.`);
});
