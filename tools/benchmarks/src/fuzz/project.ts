import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const MODULES = fileURLToPath(new URL('../../../../node_modules', import.meta.url));

/** Explores every target in a new project with an empty cache, and gives the figures of `hunt.ts`. */
export function explored<Figure>(what: 'cases' | 'cost', isGuided: boolean): Figure[] {
  const cwd = mkdtempSync(join(tmpdir(), 'kit-benchmark-'));
  const files = {
    'package.json': '{ "type": "module" }',
    // Kit is linked here. Installed, it would be loaded by Node too, and not by Vite.
    'vitest.config.js': `import { guided } from '@kit/fuzz/vitest';
      export default {
        plugins: ${isGuided ? '[guided()]' : '[]'},
        test: { server: { deps: { external: [/packages.\\w+.dist/] } } },
      };`,
    'hunt.test.js': `import { test } from 'vitest';
      import { measure } from './hunt.js';
      test('hunt', (t) => measure(t, '${what}'));`,
  };
  try {
    symlinkSync(MODULES, join(cwd, 'node_modules'));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    for (const name of ['bugs.js', 'targets.js', 'hunt.js'])
      copyFileSync(new URL(name, import.meta.url), join(cwd, name));
    const env = { ...process.env, KIT_FUZZ_TIME: '5m', KIT_FUZZ_CACHE: join(cwd, 'cache') };
    const args = [join(MODULES, 'vitest/vitest.mjs'), 'run', '--no-cache', '--silent'];
    execFileSync(process.execPath, args, { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] });
    return JSON.parse(readFileSync(join(cwd, 'figures.json'), 'utf8')) as Figure[];
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
