import { readFileSync } from 'node:fs';
import { schema, tableNames } from '../db/workload.js';

/** One way to write the same suite. */
export interface Contender {
  /** What stands above the tests in each file. */
  head: string;
  /** The body of a test, which gets `t`. */
  test: string;
  /** More of vitest's `test` settings. */
  settings?: string;
  plugins?: string;
  files?: Record<string, string>;
}

export const COMMON_FILES = {
  'package.json': '{ "type": "module" }',
  'schema.sql': schema(40),
  'workload.js': readFileSync(new URL('../db/workload.js', import.meta.url), 'utf8').replace(
    /^\/\/# sourceMappingURL.*/m,
    '',
  ),
};

const WORK = "import { oneTest } from './workload.js';";
const PG = `${WORK} import pg from 'pg';`;
const POOL = `const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL }); afterAll(() => pool.end());`;
const SETUP = {
  'setup.js': `import { setupPostgres } from '@kit/db'; export default setupPostgres({ migrations: 'schema.sql' });`,
};

function plugin(options: string): Contender {
  return {
    head: PG + POOL,
    test: 'await oneTest(pool);',
    plugins: `(await import('@kit/db/vitest')).postgres({ migrations: 'schema.sql', ${options} })`,
  };
}

const calls = (target: string): string => `for (let i = 0; i < 10; i++) await ${target}(1);`;

/** Those without Kit find a running server in PEER_URL, whose database `migrated` has the schema. */
export const CONTENDERS = {
  floor: {
    head: `${PG} const client = new pg.Client(process.env.PEER_URL + 'shared');
      beforeAll(() => client.connect().then(() => {})); afterAll(() => client.end());`,
    test: `await client.query('begin'); await oneTest(client); await client.query('rollback');`,
  },
  database: {
    head: `${WORK} import { database } from '@kit/db';`,
    test: 'await oneTest(await database(t));',
    settings: "globalSetup: 'setup.js'",
    files: SETUP,
  },
  env: {
    head: PG + POOL,
    test: 'await oneTest(pool);',
    settings: "globalSetup: 'setup.js', setupFiles: '@kit/db/env'",
    files: SETUP,
  },
  perFile: plugin(''),
  perTest: plugin("per: 'test'"),
  transactional: {
    head: `${PG} import { testTransaction } from 'pg-transactional-tests';
      const pool = new pg.Pool({ connectionString: process.env.PEER_URL + 'shared' });
      beforeAll(testTransaction.start); beforeEach(testTransaction.start);
      afterEach(testTransaction.rollback); afterAll(testTransaction.close);`,
    test: 'await oneTest(pool);',
  },
  truncate: {
    head: `${PG} const pool = new pg.Pool({ connectionString: process.env.PEER_URL + 'shared' });
      afterEach(() => pool.query('truncate ${tableNames(40).join()} restart identity')); afterAll(() => pool.end());`,
    test: 'await oneTest(pool);',
    settings: 'fileParallelism: false',
  },
  clone: {
    head: `${PG} const name = 'copy_' + process.pid;
      const admin = new pg.Client(process.env.PEER_URL + 'postgres');
      const pool = new pg.Pool({ connectionString: process.env.PEER_URL + name });
      beforeAll(async () => { await admin.connect(); await admin.query('create database ' + name + ' template migrated'); });
      afterAll(async () => { await pool.end(); await admin.query('drop database ' + name); await admin.end(); });`,
    test: 'await oneTest(pool);',
  },
  pglite: {
    head: `${WORK} import { readFileSync } from 'node:fs'; import { PGlite } from '@electric-sql/pglite';
      const db = new PGlite();
      beforeAll(async () => void (await db.exec(readFileSync('schema.sql', 'utf8'))), 60_000); afterAll(() => db.close());`,
    test: `await db.exec('begin'); await oneTest(db); await db.exec('rollback');`,
  },
  mock: {
    head: "import { expectCall, mock } from '@kit/mock';",
    test: `const users = mock(t); expectCall(() => users.find(1)).times(10).resolves('a'); ${calls('users.find')}`,
  },
  viFn: {
    head: '',
    test: `const users = { find: vi.fn().mockResolvedValue('a') }; ${calls('users.find')}
      expect(users.find).toHaveBeenCalledTimes(10); expect(users.find).toHaveBeenCalledWith(1);`,
  },
} satisfies Record<string, Contender>;
