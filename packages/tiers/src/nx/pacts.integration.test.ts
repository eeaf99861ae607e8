import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const modules = fileURLToPath(new URL('../../../../node_modules', import.meta.url));

const config = (options) => `import { tiers } from '@kit/tiers';
export default { test: { projects: tiers(${options}) } };`;

const consumer = `import { contract } from '@kit/contract';
import { test } from 'vitest';
import { body } from './body.js';
const users = contract({ consumer: 'orders', provider: 'users' });
test('deleted', (t) => users.message(t, { body }, () => {}));`;

const FILES = {
  'package.json': '{ "name": "root", "type": "module", "workspaces": ["apps/*"] }',
  'nx.json':
    '{ "analytics": false, "neverConnectToCloud": true, "useDaemonProcess": false, "plugins": ["@kit/tiers/nx"] }',
  // The hard case: Nx does not list an ignored file.
  '.gitignore': 'node_modules\n.nx\npacts\n*.log\n',
  'apps/orders/package.json': '{ "name": "orders", "type": "module" }',
  'apps/orders/vitest.config.js': config("{ globalSetup: '@kit/contract/setup' }"),
  'apps/orders/body.js': 'export const body = { id: 1 };',
  'apps/orders/a.contract.test.js': consumer,
  'apps/users/package.json': '{ "name": "users", "type": "module" }',
  'apps/users/vitest.config.js': config(''),
  'apps/users/a.contract.test.js': `import { verifyProvider } from '@kit/contract';
import { appendFileSync } from 'node:fs';
verifyProvider({
  provider: 'users',
  pacts: ['../orders/pacts'],
  start: () => appendFileSync('../../runs.log', 'x'),
  messages: { deleted: () => ({ body: { id: 1 } }) },
});`,
};

test(
  'Nx verifies after the consumer, and again just when the contract changes',
  { timeout: 240_000 },
  async (t) => {
    const cwd = realpathSync(mkdtempSync(join(tmpdir(), 'kit-nx-pacts-')));
    t.onTestFinished(() => rmSync(cwd, { recursive: true }));
    const write = (name, text) => {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    };
    for (const [name, text] of Object.entries(FILES)) write(name, text);
    symlinkSync(modules, join(cwd, 'node_modules'));
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(CI$|NX_|VITEST|GITHUB_|FORCE_COLOR)/.test(name),
    );
    const env = { ...Object.fromEntries(inherited), NO_COLOR: '1', NX_WORKSPACE_ROOT_PATH: cwd };
    const verify = (more = {}) =>
      new Promise((resolve) => {
        const args = ['run', 'users:test:contract', '--output-style=static'];
        execFile(
          join(modules, '.bin/nx'),
          args,
          { cwd, env: { ...env, ...more } },
          (error, stdout, stderr) => {
            const log = join(cwd, 'runs.log');
            const runs = existsSync(log) ? readFileSync(log).length : 0;
            resolve({ passed: error === null, runs, output: stdout + stderr });
          },
        );
      });

    expect(await verify()).toEqual({ passed: true, runs: 1, output: expect.any(String) });

    write('apps/orders/body.js', 'export const body = { id: 1 }; // the same contract');
    expect(await verify()).toEqual({ passed: true, runs: 1, output: expect.any(String) });

    write('apps/orders/body.js', 'export const body = { userId: 1 };');
    expect(await verify()).toEqual({
      passed: false,
      runs: 2,
      output: expect.stringContaining('keys: userId'),
    });

    write('apps/orders/body.js', 'export const body = { id: 1 };');
    expect(await verify({ CI: 'true' })).toEqual({
      passed: false,
      runs: 2,
      output: expect.stringContaining('changed: deleted'),
    });
  },
);
