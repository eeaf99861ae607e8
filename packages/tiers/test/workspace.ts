import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeAtomically } from '@kit/core';
import type { TestContext } from 'vitest';

const MODULES = fileURLToPath(new URL('../../../node_modules', import.meta.url));

export const BIN = join(MODULES, '.bin');

/** A project outside the checkout that sees this one's installed packages. */
export function workspace(t: TestContext, files: Record<string, string | object>) {
  const root = mkdtempSync(join(tmpdir(), 'kit-tiers-'));
  t.onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (name: string, content: string | object) =>
    writeAtomically(
      join(root, name),
      typeof content === 'string' ? content : JSON.stringify(content),
    );
  for (const [name, content] of Object.entries(files)) write(name, content);
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  for (const name of readdirSync(MODULES).filter((each) => !each.startsWith('.'))) {
    symlinkSync(join(MODULES, name), join(root, 'node_modules', name));
  }

  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(NX_|KIT_|VITEST|FORCE_COLOR|MAKE|(CI|ARGS|AFFECTED|ALLOW_EMPTY)$)/.test(name),
  );
  function run(
    command: 'nx' | 'vitest' | 'make',
    args: string[],
    variables: NodeJS.ProcessEnv = {},
  ) {
    const env = {
      ...Object.fromEntries(inherited),
      PATH: [join(root, 'bin'), BIN, process.env.PATH].join(delimiter),
      NO_COLOR: '1',
      NX_DAEMON: 'false',
      NX_ISOLATE_PLUGINS: 'false',
      NX_CACHE_DIRECTORY: join(root, '.nx/cache'),
      NX_WORKSPACE_DATA_DIRECTORY: join(root, '.nx/data'),
      ...variables,
    };
    return new Promise<{ code: unknown; output: string }>((resolve) => {
      execFile(
        command === 'make' ? command : join(BIN, command),
        args,
        { cwd: root, env },
        (error, stdout, stderr) => resolve({ code: error?.code ?? 0, output: stdout + stderr }),
      );
    });
  }
  return { root, write, run };
}

export const NX_WORKSPACE = {
  'package.json': { name: 'root', private: true, workspaces: ['projects/*'] },
  'nx.json': { analytics: false, neverConnectToCloud: true, plugins: ['@kit/tiers/nx'] },
  '.gitignore': 'node_modules\n.nx\n*.log\n.env*\nbin\n',
};
