import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { inject, type TestContext } from 'vitest';
import { folderWith } from './files.js';
import { TESTDATA } from './harness.js';

const fileOf = (name: string, path: string) =>
  join(createRequire(import.meta.url).resolve(`${name}/package.json`), '..', path);

/** Runs Node in a folder of testdata, on this run's server. */
export function runNode(folder: string, args: string[], variables = {}) {
  const outer = Object.entries(process.env).filter(([name]) => !/^(VITEST|FORCE_COLOR)/.test(name));
  const env = {
    ...Object.fromEntries(outer),
    KIT_BACKEND: '',
    KIT_POSTGRES_URL: inject('serverUrl'),
    NO_COLOR: '1',
    ...variables,
  };
  return new Promise<{ output: string; code: unknown }>((resolve) => {
    execFile(process.execPath, args, { cwd: TESTDATA + folder, env }, (error, stdout, stderr) =>
      resolve({ output: stdout + stderr, code: error?.code ?? 0 }),
    );
  });
}

/** A title says what is to happen: `passes: ...`, `fails: ...`, or `fails /pattern/: ...`. */
function isSurprise({ title, status, failureMessages }) {
  if (title.startsWith('passes')) return status !== 'passed';
  const pattern = new RegExp(/^fails \/(.+)\/:/.exec(title)?.[1] ?? '', 's');
  return status !== 'failed' || !pattern.test(failureMessages.join());
}

async function judge(t: TestContext, folder: string, command: string[], variables: object) {
  const report = join(folderWith(t, {}), 'report.json');
  const { output } = await runNode(folder, [...command, `--outputFile=${report}`], variables);
  const files = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')).testResults : [];
  const tests = files.flatMap((file) => file.assertionResults);
  const broken = files.filter(
    (file) =>
      file.status === 'failed' && file.assertionResults.every(({ status }) => status !== 'failed'),
  );
  const surprises = [...tests.filter(isSurprise), ...broken.map(({ message }) => message)];
  return { output, count: tests.length, surprises };
}

export function runVitest(t: TestContext, folder: string, args: string[] = [], variables = {}) {
  const reporters = ['--reporter=default', '--reporter=json'];
  return judge(
    t,
    folder,
    [fileOf('vitest', 'vitest.mjs'), 'run', ...reporters, ...args],
    variables,
  );
}

export function runJest(t: TestContext, folder: string, args: string[] = [], variables = {}) {
  return judge(t, folder, [fileOf('jest', 'bin/jest.js'), ...args, '--json'], variables);
}

/** Runs a project of the manual, whose titles are a user's, and whose tests must all pass. */
export function runRecipe(folder: string, args: string[] = [], variables = {}) {
  return runNode(folder, [fileOf('vitest', 'vitest.mjs'), 'run', ...args], variables);
}
