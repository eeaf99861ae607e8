import { execFile } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TestContext } from 'vitest';
import { folderWith } from './scope.js';

const modules = fileURLToPath(new URL('../../../node_modules', import.meta.url));

/** A project outside the repository, and a way to run the real vitest in it. */
export function project(t: TestContext, files: Record<string, string>) {
  const root = folderWith(t, { 'package.json': '{ "type": "module" }', ...files });
  symlinkSync(modules, join(root, 'node_modules'));
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(CI$|VITEST|PACT_|GITHUB_|NODE_V8|FORCE_COLOR)/.test(name),
  );
  const vitest = (args: string[] = [], env = {}) =>
    new Promise<{ code: unknown; output: string }>((resolve) => {
      const options = {
        cwd: root,
        env: { ...Object.fromEntries(inherited), NO_COLOR: '1', ...env },
      };
      const command = [
        join(modules, 'vitest/vitest.mjs'),
        'run',
        '--no-cache',
        '--testTimeout=30000',
        ...args,
      ];
      execFile(process.execPath, command, options, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, output: stdout + stderr }),
      );
    });
  return { root, vitest };
}
