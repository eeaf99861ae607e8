import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeAtomically } from '@kit/core';
import { expect, test } from 'vitest';
import { TESTDATA } from '../../test/harness.js';
import { runRecipe } from '../../test/run-project.js';

const OPTIONS = "{ migrations: 'schema.sql' }";
const FILES = {
  'schema.sql': 'create table notes (body text)',
  'postgres.mjs': `import { setupPostgres } from '@kit/db'; export default setupPostgres(${OPTIONS});`,
  'later.mjs': "export default () => console.log('vitest went on');",
  'vitest.config.mjs': `import { postgres } from '@kit/db/vitest';
    const usesPlugin = process.env.ADAPTER === 'plugin';
    export default {
      plugins: usesPlugin ? [postgres(${OPTIONS})] : [],
      test: { include: ['*.check.mjs'], testTimeout: 60_000, setupFiles: process.env.SET_UP ?? [], globalSetup: [...(usesPlugin ? [] : ['postgres.mjs']), 'later.mjs'] },
    };`,
  'notes.check.mjs': `import { database } from '@kit/db'; import { test } from 'vitest';
    test('reads', async (t) => {
      console.log('the test began');
      await (await database(t)).query('table notes');
    });`,
  'offline.mjs':
    "import { Socket } from 'node:net'; Socket.prototype.connect = () => { throw new Error('offline'); };",
  'idle.check.mjs': "import { test } from 'vitest'; test('needs no database', () => {});",
};

test('vitest goes on while a snapshot starts, holds its tests until then, and fails if it does not start', async (t) => {
  mkdirSync(`${TESTDATA}reports`, { recursive: true });
  const [root, temp] = [`${TESTDATA}reports/`, `${tmpdir()}/kit-db-`].map((at) => mkdtempSync(at));
  t.onTestFinished(() => {
    for (const folder of [root!, temp!]) rmSync(folder, { recursive: true, maxRetries: 10 });
  });
  chmodSync(temp!, 0o755);
  for (const [name, text] of Object.entries(FILES)) writeAtomically(join(root!, name), text);
  const run = (ADAPTER: string, args: string, more = {}) =>
    runRecipe(root!.slice(TESTDATA.length), args.split(' '), {
      KIT_BACKEND: 'local',
      TMPDIR: temp,
      ADAPTER,
      ...more,
    });

  expect((await run('set-up', 'notes')).output).toMatch(/1 table.*vitest went on.*1 passed/s);

  const cache = readdirSync(temp!).find((name) => name.startsWith('kit-postgres-cache'));
  const program = join(temp!, cache!, 'native/bin/postgres');
  renameSync(program, `${program}.real`);
  const replaceServer = (script: string) => {
    writeAtomically(program, `#!/bin/sh\n${script}`);
    chmodSync(program, 0o755);
  };
  replaceServer('sleep 1.5; exec "$0.real" "$@"');
  for (const [adapter, args] of [
    ['set-up', 'notes'],
    ['plugin', 'notes --experimental.viteModuleRunner=false --experimental.nodeLoader=false'],
  ]) {
    expect(await run(adapter!, args!)).toEqual({
      code: 0,
      output: expect.stringMatching(/vitest went on.*1 table.*the test began.*1 passed/s),
    });
  }
  expect(await run('set-up', 'idle', { SET_UP: 'offline.mjs' })).toMatchObject({ code: 0 });

  const snapshots = join(temp!, cache!, 'snapshots');
  const control = join(snapshots, readdirSync(snapshots)[0]!, 'cluster/global/pg_control');
  writeAtomically(control, 'damaged');
  replaceServer('exec "$0.real" "$@"');
  expect(await run('set-up', 'notes')).toMatchObject({ code: 0 });
  expect(readFileSync(control, 'latin1')).not.toBe('damaged');

  replaceServer('echo out of order; exit 1');
  for (const adapter of ['set-up', 'plugin']) {
    expect(await run(adapter, 'idle')).toEqual({
      code: 1,
      output: expect.stringMatching(/vitest went on.*Cannot start Postgres.*out of order/s),
    });
  }
});
