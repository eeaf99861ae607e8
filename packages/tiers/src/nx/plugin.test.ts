import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeAtomically } from '@kit/core';
import { expect, test } from 'vitest';
import { createNodes } from './plugin.js';

const namesIn = (nodes) =>
  nodes.flatMap(([manifest, { projects }]) =>
    Object.entries<any>(projects).map(([root, { targets }]) => [
      ...[manifest, root],
      ...Object.keys(targets),
    ]),
  );

test('an Nx that names its plugins can load this one', { timeout: 30_000 }, () => {
  const script =
    "const plugin = await import('@kit/tiers/nx'); console.log(plugin.default.name ??= 'other')";
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: import.meta.dirname,
    encoding: 'utf8',
  });
  expect(output.trim()).toBe('@kit/tiers/nx');
});

test('a program gets the targets of a list of files at once, without a context', () => {
  const [pattern, infer] = createNodes;
  const files = ['a/package.json', 'a/vitest.config.ts', 'a/x.load.test.ts', 'x.bench.ts'];

  expect(pattern).toBe('**/*');
  expect(namesIn(infer(files))).toEqual([
    ['package.json', '.', 'test:bench'],
    ['a/package.json', 'a', 'test:load'],
  ]);
  expect(infer(files, { dependsOn: ['make'] })[1]).toHaveProperty(
    [1, 'projects', 'a', 'targets', 'test:load', 'dependsOn'],
    ['make'],
  );
});

test('each call reads the files as they are then, in a folder without Nx', (t) => {
  const workspaceRoot = mkdtempSync(join(tmpdir(), 'kit-tiers-'));
  t.onTestFinished(() => rmSync(workspaceRoot, { recursive: true }));
  function namesWith(source: string) {
    writeAtomically(join(workspaceRoot, 'add.ts'), source);
    const files = ['project.json', 'vitest.config.ts', 'add.ts'];
    return namesIn(createNodes[1](files, {}, { workspaceRoot }));
  }

  expect(namesWith('')).toEqual([]);
  expect(namesWith('if (import.meta.vitest) {}')).toEqual([
    ['project.json', '.', 'test:unit', 'test:flaky'],
  ]);
});
