import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, inject, test, type TestContext } from 'vitest';
import { folderWith } from '../../test/files.js';
import { connect, TESTDATA, value } from '../../test/harness.js';

const VITEST = join(createRequire(import.meta.url).resolve('vitest/package.json'), '../vitest.mjs');

/** Runs the project in testdata, whose tests say in their names whether they pass. */
async function runProject(t: TestContext, args: string[], variables = {}) {
  const report = join(folderWith(t, {}), 'report.json');
  const env = {
    ...process.env,
    KIT_BACKEND: '',
    KIT_POSTGRES_URL: inject('serverUrl'),
    NO_COLOR: '1',
    ...variables,
  };
  const command = [
    VITEST,
    'run',
    '--reporter=default',
    '--reporter=json',
    `--outputFile=${report}`,
    ...args,
  ];
  const output = await new Promise<string>((resolve) => {
    execFile(process.execPath, command, { cwd: `${TESTDATA}project`, env }, (_, stdout, stderr) =>
      resolve(stdout + stderr),
    );
  });
  const tests = JSON.parse(readFileSync(report, 'utf8')).testResults.flatMap(
    (file) => file.assertionResults,
  );
  const surprises = tests.filter(
    ({ title, status }) => status !== (title.startsWith('passes') ? 'passed' : 'failed'),
  );
  return { output, count: tests.length, surprises };
}

test.for([['--pool=forks'], ['--pool=threads', '--no-isolate', '--maxWorkers=1']])(
  "'@kit/db/env' with %s",
  async (args, t) => {
    const { output, ...result } = await runProject(t, ['--project=env', ...args]);

    expect(result).toEqual({ count: 15, surprises: [] });
    expect(output).toContain('cannot isolate concurrent tests');
    expect(output).toContain("two databases: its own under 'reset'");
    expect(output).toContain('LISTEN cannot work here');
    expect(output).toContain(
      `The last SQL of "fails: throws":\n  insert into items (name) values ($1)  -- 'thrown'`,
    );
    expect(output).not.toContain('Unhandled');
  },
);

test('time-outs, retries and concurrent tests; KIT_KEEP leaves the server up', async (t) => {
  const { output, ...result } = await runProject(t, ['--project=plain'], {
    KIT_BACKEND: 'local',
    KIT_KEEP: '1',
  });
  const pid = Number(/Stop it with: kill (\d+)/.exec(output)?.[1]);
  const url = [...output.matchAll(/psql '(.+)'/g)].at(-1)?.[1] ?? '';
  try {
    expect(result).toEqual({ count: 5, surprises: [] });
    expect(await value(await connect(t, url), 'select name from items')).toBe('evidence');
  } finally {
    process.kill(pid);
  }
  await expect
    .poll(() => connect(t, url).catch(({ code }) => code), { timeout: 20_000 })
    .toBe('ECONNREFUSED');
});
