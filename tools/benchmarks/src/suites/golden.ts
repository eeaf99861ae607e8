import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Figures } from '../golden/workload.js';
import { duration } from '../measure.js';
import type { Row, Suite } from '../suite.js';

const vitest = dirname(createRequire(import.meta.url).resolve('vitest/package.json'));
const workload = new URL('../golden/workload.js', import.meta.url);

/** The first run writes both kinds of file, and the second only matches them. */
function measureInVitest(): Record<string, Figures> {
  const cwd = mkdtempSync(join(tmpdir(), 'kit-bench-golden-'));
  try {
    symlinkSync(dirname(vitest), join(cwd, 'node_modules'), 'junction');
    writeFileSync(
      join(cwd, 'a.test.js'),
      `import { declare } from ${JSON.stringify(workload)}; declare('figures.json');`,
    );
    // Left to Node, as an installed package is.
    writeFileSync(
      join(cwd, 'vitest.config.mjs'),
      'export default { test: { server: { deps: { external: [/dist/] } } } };',
    );
    for (const update of ['--update=new', '--update=none']) {
      execFileSync(process.execPath, [join(vitest, 'vitest.mjs'), 'run', update], { cwd });
    }
    return JSON.parse(readFileSync(join(cwd, 'figures.json'), 'utf8')) as Record<string, Figures>;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function rowOf([kind, { kit, peer }]: [string, Figures]): Row {
  return {
    what: `Matching 10 MB of ${kind}`,
    kit: duration(kit),
    peer: `\`toMatchFileSnapshot\` ${duration(peer)}`,
    ratio: kit / peer,
  };
}

export default {
  title: 'Golden files',
  method:
    '62,000 user records, as a string and as objects, against files that exist, in one vitest ' +
    'test. Median of 5 rounds.',
  run: async () => Object.entries(measureInVitest()).map(rowOf),
} satisfies Suite;
