import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const vitest = join(
  dirname(createRequire(import.meta.url).resolve('vitest/package.json')),
  'vitest.mjs',
);

test.for(['forks', 'threads'])(
  'vitest reports each verdict, in the %s pool',
  { timeout: 120_000 },
  (pool, t) => {
    const folder = mkdtempSync(join(tmpdir(), 'kit-mock-'));
    t.onTestFinished(() => rmSync(folder, { recursive: true }));
    const config = join(folder, 'vitest.config.mjs');
    const settings = {
      root: import.meta.dirname,
      include: ['testdata/verdicts.ts'],
      pool,
      reporters: ['json', 'dot'],
      outputFile: join(folder, 'report.json'),
    };
    writeFileSync(config, `export default ${JSON.stringify({ cacheDir: folder, test: settings })}`);

    const run = spawnSync(process.execPath, [vitest, 'run', '--config', config], {
      encoding: 'utf8',
      env: { ...process.env, NO_COLOR: '1' },
    });

    const results: any[] = createRequire(import.meta.url)(settings.outputFile).testResults[0]
      .assertionResults;
    expect(results).toHaveLength(11);
    for (const { title, status } of results) {
      expect(status, title).toBe(title.startsWith('passes') ? 'passed' : 'failed');
    }
    const messages = (title: string) =>
      results.find((result) => result.title === title).failureMessages;
    expect(messages('fails: swallowed')).toEqual([
      expect.stringMatching(/repo.save\(1\)\n {2}at .*verdicts.ts:17\n/),
    ]);
    expect(messages('fails: not swallowed')).toHaveLength(1);
    expect(run.stderr).toContain('Vitest caught 1 unhandled error');
    expect(run.stderr).toContain('Call after the test ended: leaked.save("late")');
  },
);
