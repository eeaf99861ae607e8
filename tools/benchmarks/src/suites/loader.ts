import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { duration, interleave } from '../measure.js';
import type { Suite } from '../suite.js';

const MODULES = fileURLToPath(new URL('../../../../node_modules', import.meta.url));
const FILES = {
  'package.json': '{}',
  'tsconfig.json': '{ "compilerOptions": { "module": "commonjs", "outDir": "built" } }',
  'add.ts': 'export const add = (a: number, b: number) => (a + b) | 0; export const ROWS = 1000;',
  'sum.bench.ts': `import { benchmark } from '@kit/bench';
    import { add, ROWS } from './add';
    benchmark('Sum', () => () => {
      let sum = 0;
      for (let i = 0; i < ROWS; i++) sum = add(sum, i);
      return sum;
    });`,
};

export default {
  title: 'What a benchmark measures',
  method:
    'In a CommonJS project, a loop calls an imported function a thousand times. ' +
    '`kit-bench run` times it from the TypeScript source, and from the output of `tsc`. Median of 7 samples.',
  async run() {
    const cwd = mkdtempSync(join(tmpdir(), 'kit-benchmark-'));
    const node = (script: string, ...args: string[]): string =>
      execFileSync(process.execPath, [join(MODULES, script), ...args], {
        cwd,
        stdio: 'pipe',
      }).toString();
    const time = (file: string) => async (): Promise<number> => {
      const results = node('@kit/bench/bin/kit-bench.js', 'run', '--count=1', file);
      return Number(/([\d.]+) ns\/op/.exec(results)![1]) / 1e6;
    };
    try {
      symlinkSync(MODULES, join(cwd, 'node_modules'));
      for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
      node('typescript/lib/tsc.js', '--noCheck');
      const contenders = { kit: time('sum.bench.ts'), peer: time('built/sum.bench.js') };
      const { kit, peer } = await interleave(7, contenders);
      return [
        {
          what: 'Calls across an import',
          kit: duration(kit),
          peer: `a \`tsc\` build ${duration(peer)}`,
          ratio: kit / peer,
        },
      ];
    } finally {
      rmSync(cwd, { recursive: true });
    }
  },
} satisfies Suite;
