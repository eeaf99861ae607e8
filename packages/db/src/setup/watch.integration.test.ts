import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '@kit/core';
import { expect, test } from 'vitest';
import { createVitest } from 'vitest/node';
import { TESTDATA } from '../../test/harness.js';
import { useOwnServer } from '../../test/set-up.js';
import { postgres } from '../vitest.js';

useOwnServer();

test('in watch mode, a new, broken or removed migration reruns the tests on its schema', async (t) => {
  mkdirSync(`${TESTDATA}reports`, { recursive: true });
  const root = mkdtempSync(`${TESTDATA}reports/watch-`);
  writeAtomically(join(root, 'migrations/1.sql'), 'create table notes (body text)');
  writeFileSync(
    join(root, 'notes.check.mjs'),
    `import pg from 'pg'; import { test } from 'vitest';
     test('reads', async () => { const pool = new pg.Pool(); await pool.query('select body from notes').finally(() => pool.end()); });`,
  );
  const runs: string[] = [];
  const reporter = {
    onTestRunEnd([module]) {
      const errors = [
        ...module.errors(),
        ...[...module.children.allTests()].flatMap((each) => each.result().errors ?? []),
      ];
      runs.push(errors[0]?.message ?? module.state());
    },
  };
  const vitest = await createVitest(
    'test',
    {
      root,
      config: false,
      watch: true,
      include: ['*.check.mjs'],
      testTimeout: 60_000,
      reporters: [reporter],
    },
    { plugins: [postgres({ migrations: 'migrations' })] },
  );
  t.onTestFinished(() => vitest.close().then(() => rmSync(root, { recursive: true })), 60_000);
  const endsWith = (text: string) =>
    expect.poll(() => runs.at(-1) ?? '', { timeout: 60_000 }).toContain(text);

  await vitest.start();
  await endsWith('passed');
  writeFileSync(join(root, 'migrations/2.sql'), 'alter table notes drop body');
  await endsWith('column "body" does not exist');
  writeFileSync(join(root, 'migrations/2.sql'), 'alter tabel');
  await endsWith('migrations/2.sql:1: syntax error');
  rmSync(join(root, 'migrations/2.sql'));
  await endsWith('passed');
  process.exitCode = undefined;
});
