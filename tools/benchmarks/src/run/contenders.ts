import { readFileSync } from 'node:fs';
import { deleteAll, schema, tableNames } from '../db/workload.js';

/** One way to write the same suite. */
export interface Contender {
  /** What stands above the tests in each file. */
  head: string;
  /** The body of a test, which gets `t`. */
  test: string;
  /** What a database test starts from: the template, or what the file's earlier tests left. */
  cleans?: 'test' | 'file';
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

/** A migrated data folder, beside the projects. */
export const PGLITE_DUMP = 'pglite.tar';

const PG = "import pg from 'pg';";
const POOL = `const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL }); afterAll(() => pool.end());`;
const SETUP = {
  'setup.js': `import { setupPostgres } from '@kit/db'; export default setupPostgres({ migrations: 'schema.sql' });`,
};

function plugin(per: 'test' | 'file'): Contender {
  return {
    cleans: per,
    head: PG + POOL,
    test: 'await oneTest(pool);',
    plugins: `(await import('@kit/db/vitest')).postgres({ migrations: 'schema.sql', per: '${per}' })`,
  };
}

const CLONE = `${PG} const name = 'copy_' + process.pid;
  const admin = new pg.Client(process.env.PEER_URL + 'postgres');
  const pool = new pg.Pool({ connectionString: process.env.PEER_URL + name });
  beforeAll(async () => { await admin.connect(); await admin.query('create database ' + name + ' template migrated strategy file_copy'); });
  afterAll(async () => { await pool.end(); await admin.query('drop database ' + name); await admin.end(); });`;

const calls = (target: string): string => `for (let i = 0; i < 10; i++) await ${target}(1);`;

/** Those without Kit find a running server in PEER_URL, whose database `migrated` has the schema. */
export const CONTENDERS = {
  floor: {
    cleans: 'test',
    head: `${PG} const client = new pg.Client(process.env.PEER_URL + 'shared');
      beforeAll(() => client.connect().then(() => {})); afterAll(() => client.end());`,
    test: `await client.query('begin'); await oneTest(client); await client.query('rollback');`,
  },
  database: {
    cleans: 'test',
    head: "import { database } from '@kit/db';",
    test: 'await oneTest(await database(t));',
    settings: "globalSetup: 'setup.js'",
    files: SETUP,
  },
  env: {
    cleans: 'test',
    head: PG + POOL,
    test: 'await oneTest(pool);',
    settings: "globalSetup: 'setup.js', setupFiles: '@kit/db/env'",
    files: SETUP,
  },
  perFile: plugin('file'),
  perTest: plugin('test'),
  transactional: {
    cleans: 'test',
    head: `${PG} import { testTransaction } from 'pg-transactional-tests';
      const pool = new pg.Pool({ connectionString: process.env.PEER_URL + 'shared' });
      beforeAll(testTransaction.start); beforeEach(testTransaction.start);
      afterEach(testTransaction.rollback); afterAll(testTransaction.close);`,
    test: 'await oneTest(pool);',
  },
  truncate: {
    cleans: 'test',
    head: `${PG} const pool = new pg.Pool({ connectionString: process.env.PEER_URL + 'shared' });
      afterEach(() => pool.query('truncate ${tableNames(40).join()} restart identity')); afterAll(() => pool.end());`,
    test: 'await oneTest(pool);',
    settings: 'fileParallelism: false',
  },
  clone: { cleans: 'file', head: CLONE, test: 'await oneTest(pool);' },
  deleting: {
    cleans: 'test',
    head: `${CLONE} afterEach(() => pool.query('${deleteAll(40)}'));`,
    test: 'await oneTest(pool);',
  },
  pglite: {
    cleans: 'test',
    head: `import { readFileSync } from 'node:fs'; import { PGlite } from '@electric-sql/pglite';
      const db = new PGlite({ loadDataDir: new Blob([readFileSync('../${PGLITE_DUMP}')]) });
      beforeAll(() => db.waitReady, 60_000); afterAll(() => db.close());`,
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
