import { beforeEach, expect, inject, test, type TestContext } from 'vitest';
import { connect, value } from '../../test/harness.js';
import { runJest, runNode, runVitest } from '../../test/run-project.js';
import { newId } from '../cluster/names.js';

const serverUrl = inject('serverUrl');
let variables: {
  DATABASE_URL: string;
  KIT_TEST_DEVELOPER_URL: string;
  REPORTS_URL: string;
  MADE: string;
};

// Each project runs with DATABASE_URL on a developer's database, which must come out untouched.
beforeEach(async (t) => {
  const name = `developer_${newId()}`;
  const admin = await connect(t, serverUrl);
  await admin.query(`create database ${name}`);
  const url = Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
  variables = {
    DATABASE_URL: url,
    KIT_TEST_DEVELOPER_URL: url,
    REPORTS_URL: serverUrl,
    MADE: `made_${newId()}`,
  };
  const developer = await connect(t, url);
  return async () => {
    expect(await value(developer, 'select count(*)::int from pg_class where oid > 16383')).toBe(0);
  };
});

const madeDatabases = async (t: TestContext) =>
  value(
    await connect(t, serverUrl),
    `select count(*)::int from pg_database where datname ~ '${variables.MADE}'`,
  );

test.for([
  ['--pool=forks'],
  ['--pool=threads', '--no-isolate', '--maxWorkers=1'],
  ['--pool=vmThreads', '--maxWorkers=1'],
])('the plugin with %s', async (args, t) => {
  const { output, ...result } = await runVitest(t, 'plugin', args, variables);

  expect(result).toEqual({ count: 42, surprises: [] });
  expect(output.match(/Transactions overlapped/g)).toHaveLength(1);
  expect(output).not.toMatch(/Unhandled|nothing in this run/);
  expect(await madeDatabases(t)).toBe(0);
});

test('with tiers(), one server serves every tier but unit', async (t) => {
  const { output, ...result } = await runVitest(t, 'tiered', [], variables);

  expect(result).toEqual({ count: 4, surprises: [] });
  expect(output.match(/^Kit: (Postgres|migrations).*/gm)).toEqual([
    expect.stringContaining('Postgres'),
    'Kit: migrations: "node migrate.mjs"; 1 table',
  ]);
  expect((await runVitest(t, 'tiered', ['--project=unit'], variables)).output).not.toContain(
    'Kit: Postgres',
  );
});

test.for([
  ['apart', 'it would serve no test'],
  ['unused', "nothing in this run connected to Kit's Postgres"],
] as const)('%s.config.ts is told that Kit did nothing', async ([name, message], t) => {
  const { output } = await runVitest(t, 'tiered', [`--config=${name}.config.ts`], variables);
  expect(output).toContain(message);
});

test("a set-up file before '@kit/db/env' is stopped at its login", async (t) => {
  const result = await runVitest(t, 'tiered', ['--config=early.config.ts'], {
    ...variables,
    DATABASE_URL: '',
  });
  expect(result).toMatchObject({ count: 1, surprises: [] });
});

test.for(['--runInBand', '--maxWorkers=2'])('Jest with %s', async (flag, t) => {
  const { output, ...result } = await runJest(t, 'jest', [flag, '--no-cache'], variables);

  expect(result).toEqual({ count: 10, surprises: [] });
  expect(output).not.toMatch(/Warning|Unhandled|nothing in this run/);
});

test("node:test's context is a scope", async () => {
  const { output } = await runNode('node-test', ['--test', '--test-reporter=tap'], variables);

  const verdicts = [...output.matchAll(/(not ok|ok) \d+ - (\w+):/g)].map(
    ([, verdict, title]) => `${verdict} ${title}`,
  );
  expect(verdicts.sort()).toEqual([
    ...Array(3).fill('not ok fails'),
    ...Array(5).fill('ok passes'),
  ]);
});
