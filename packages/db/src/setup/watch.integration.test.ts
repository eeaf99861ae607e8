import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '@kit/core';
import { expect, inject, test } from 'vitest';
import { createVitest } from 'vitest/node';
import { folderWith } from '../../test/files.js';
import { borrow, connect, TESTDATA, value } from '../../test/harness.js';
import { useOwnServer } from '../../test/set-up.js';
import { newId } from '../cluster/names.js';
import { postgres } from '../vitest.js';
import { keyOf } from './handover.js';
import { startRun } from './on-demand.js';
import { provide } from './provided.js';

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

  // Saved again while the first version is still being built.
  const admin = await connect(t, inject('serverUrl'));
  const mark = newId();
  writeFileSync(join(root, 'migrations/2.sql'), `select pg_sleep(3) as "${mark}"`);
  const sleeping = `select count(*)::int from pg_stat_activity where wait_event = 'PgSleep' and query ~ '${mark}'`;
  await expect.poll(() => value(admin, sleeping), { timeout: 60_000 }).toBe(1);
  writeFileSync(join(root, 'migrations/2.sql'), 'drop table notes; create table other ()');
  await endsWith('relation "notes" does not exist');
  process.exitCode = undefined;
});

test('a migration that is edited and put back during a build is built again', async (t) => {
  const sql = (text: string) => `create table t as select '${text}' as c_${id}`;
  const id = newId();
  const root = folderWith(t, { '1.sql': sql('kept'), edit: sql('passing'), undo: sql('kept') });
  const once = (file: string) => ({ command: `mv ${file} 1.sql || true`, inputs: ['*.sql'] });
  const options = { migrations: [once('edit'), '1.sql', once('undo')] };
  const run = await startRun({ options, root, ambient: {}, warmsRollback: false });
  t.onTestFinished(() => run.stop());

  await run.catchUp();

  t.onTestFinished(provide(undefined, keyOf(id), run.setup));
  const { db, end } = await borrow({ name: id });
  expect(await value(db, 'table t').finally(end)).toBe('kept');
});
