import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeAtomically } from '@kit/core';
import type { TestContext } from 'vitest';

const MODULES = fileURLToPath(new URL('../../../node_modules', import.meta.url));

/** A temporary folder of the user's, with real or stand-in tests. */
export function project(t: TestContext, files: Record<string, string> = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'kit-golden-test-')));
  t.onTestFinished(() => fs.rmSync(root, { recursive: true }));
  fs.symlinkSync(MODULES, join(root, 'node_modules'), 'junction');
  const write = (name: string, content: string | Uint8Array) =>
    writeAtomically(join(root, name), content);
  for (const [name, content] of Object.entries(files)) write(name, content);
  const list = (folder: string): string[] =>
    fs.readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      return entry.isDirectory() ? list(path) : [path];
    });
  const file = { filepath: join(root, 'a.test.ts'), tasks: [] as object[] };

  return {
    root,
    write,
    read: (name: string) => fs.readFileSync(join(root, name), 'utf8'),
    stored: () => (fs.existsSync(join(root, 'testdata')) ? list('testdata').sort() : []),
    /** A run of a test in a.test.ts. The same `id` is the same test. */
    scope(mode: 'all' | 'new' | 'none', name = 'case', id = name): any {
      const expect = { getState: () => ({ snapshotState: { snapshotUpdateState: mode } }) };
      const task = { type: 'test', id, name, file, meta: {}, result: {}, context: { expect } };
      file.tasks.push(task);
      return { task, onTestFinished: t.onTestFinished };
    },
    vitest(args: string[], env: Record<string, string> = {}) {
      const command = [join(MODULES, 'vitest/vitest.mjs'), 'run', ...args];
      const { status, stdout, stderr } = spawnSync(process.execPath, command, {
        cwd: root,
        env: { PATH: process.env.PATH, NO_COLOR: '1', ...env },
        encoding: 'utf8',
      });
      return { status, output: stdout + stderr };
    },
  };
}

export const IMPORTS = `import { describe, test } from 'vitest'; import { golden } from '@kit/golden';\n`;
