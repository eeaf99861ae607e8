import fc from 'fast-check';
import { expect, test } from 'vitest';
import { empty, formatted, journal, read } from '../../../test/migrations.js';
import { byVersion } from './layouts/plain.js';

test.for<[string, Record<string, string>, string[], string[]?]>([
  [
    'plain SQL',
    empty(
      '10_c.sql',
      '2_b.SQL',
      '1_a.sql',
      '3_x.pgsql',
      'views.sql',
      'README.md',
      '._1_a.sql',
      'index.ts',
      '1_a.csv',
    ),
    ['1_a.sql', '2_b.SQL', '3_x.pgsql', '10_c.sql', 'views.sql'],
  ],
  [
    'plain SQL',
    empty(
      '1_a.up.sql',
      '1_a.down.sql',
      '1_a.rollback.sql',
      '2_mark_down.sql',
      '3_b_up.sql',
      '3_b_down.sql',
      'down/1.sql',
      '4_c.sql',
      '4_c_undo.sql',
      'rollback_4_c.sql',
    ),
    ['1_a.up.sql', '2_mark_down.sql', '3_b_up.sql', '4_c.sql'],
  ],
  ['plain SQL', empty('step10.sql', 'step2.sql'), ['step2.sql', 'step10.sql']],
  [
    'plain SQL',
    empty('10_b/up.sql', '2_a/up.sql', '2_a/down.sql', '3.sql'),
    ['2_a/up.sql', '3.sql', '10_b/up.sql'],
  ],
  [
    'plain SQL',
    empty('20250601_c.sql', '2024-06-01-120000_b.sql', '20240101120000_a.sql'),
    ['20240101120000_a.sql', '2024-06-01-120000_b.sql', '20250601_c.sql'],
  ],
  [
    'Prisma',
    empty(
      'migration_lock.toml',
      '9_b/migration.sql',
      '10_a/migration.sql',
      '9_b/down.sql',
      '11.sql',
    ),
    ['10_a/migration.sql', '9_b/migration.sql'],
    ['11.sql'],
  ],
  [
    'Drizzle',
    {
      'meta/_journal.json': journal('1_b', '0_a'),
      '0_a.sql': 'a--> statement-breakpoint\nb',
      '1_b.sql': 'c',
      '2_lost.sql': '',
    },
    ['1_b.sql | c', '0_a.sql | a | b'],
    ['2_lost.sql'],
  ],
  [
    'Drizzle',
    { '20240101000000_a/migration.sql': 'a', '20240101000000_a/snapshot.json': '{}' },
    ['20240101000000_a/migration.sql | a'],
  ],
  [
    'diesel',
    {
      ...empty(
        '2024-06-01-120000_b/up.sql',
        '20160101120000_a/up.sql',
        '20160101120000_a/down.sql',
      ),
      '20160101120000_a/metadata.toml': 'run_in_transaction = false',
    },
    ['20160101120000_a/up.sql | bare', '2024-06-01-120000_b/up.sql'],
  ],
  [
    'sqlx',
    {
      '10_mark_down.sql': '-- no-transaction',
      '2_a.up.sql': '',
      '2_a.down.sql': '',
      'notes.sql': '',
    },
    ['2_a.up.sql', '10_mark_down.sql | bare'],
    ['notes.sql'],
  ],
  [
    'Flyway',
    empty(
      '2024/06/V10__d.sql',
      'V1_1__b.sql',
      'V1__a.sql',
      'R__a_b.sql',
      'R__a.sql',
      'U1__a.sql',
      'afterMigrate.sql',
      'beforeMigrate__x.sql',
      'afterMigrateError.sql',
      'notes.sql',
    ),
    [
      'beforeMigrate__x.sql',
      'V1__a.sql',
      'V1_1__b.sql',
      '2024/06/V10__d.sql',
      'R__a.sql',
      'R__a_b.sql',
      'afterMigrate.sql',
    ],
    ['notes.sql'],
  ],
  [
    'Flyway',
    {
      ...empty(
        'V1__a.sql',
        'V2__b.sql',
        'B2__all.sql',
        'V3__c.sql',
        'V4__d.sql',
        'afterEachMigrate.sql',
      ),
      'V3__c.sql.conf': 'executeInTransaction=false',
      'V4__d.sql.conf': 'shouldExecute=false',
    },
    ['B2__all.sql', 'afterEachMigrate.sql', 'V3__c.sql | bare', 'afterEachMigrate.sql'],
  ],
  [
    'Liquibase',
    {
      '1.sql': formatted(
        '--changeset a:1\na\n--changeset a:2 dbms:h2\nb\n--changeset a:3 dbms:!h2 endDelimiter:/ runInTransaction:false\nc\n/\nd\n--changeset a:4 context:@demo\ne',
      ),
    },
    ['1.sql | a', '1.sql | bare | c | d'],
  ],
  [
    'Liquibase',
    {
      'main.xml': `<databaseChangeLog><include file="m/z.sql"/><!-- <include file="old.sql"/> --><include file="more.yaml" relativeToChangelogFile="true"/>
      <changeSet id="1" dbms="mysql"><createTable/></changeSet><changeSet id="2"><sql><![CDATA[a < b]]></sql><rollback>drop</rollback></changeSet></databaseChangeLog>`,
      'more.yaml':
        'databaseChangeLog:\n- includeAll: { path: all, relativeToChangelogFile: true }\n- changeSet:\n    id: 1\n    changes:\n    - sqlFile: { path: m/raw.sql }\n    - sql: { sql: inline }',
      ...{
        'z.sql': formatted('--changeset a:1\nz'),
        'all/9.sql': 'nine',
        'all/10.sql': 'ten',
        'raw.sql': 'raw',
        'old.sql': '',
      },
    },
    [
      'z.sql | z',
      'all/10.sql | ten',
      'all/9.sql | nine',
      'raw.sql | raw',
      'more.yaml | inline',
      'main.xml | a < b',
    ],
    ['old.sql'],
  ],
  [
    'golang-migrate',
    empty('10_b.up.sql', '2_a.up.sql', '2_a.down.sql', 'schema.sql', 'embed.go'),
    ['2_a.up.sql', '10_b.up.sql'],
    ['schema.sql'],
  ],
  [
    'goose',
    {
      '10_b.sql':
        '-- +goose NO TRANSACTION\r\n-- +goose Up\r\n-- +goose StatementBegin\r\na\r\n-- +goose StatementEnd\r\nb\r\n-- +goose Down\r\nc',
      '2_a.sql': '-- +goose up\nd',
      '2_a_test.go': '',
    },
    ['2_a.sql | d', '10_b.sql | bare | a | b'],
  ],
  [
    'dbmate',
    {
      '10_a.sql': '-- migrate:up transaction:false\na\n-- migrate:down\nb',
      '2_b.sql': '-- migrate:up\nc\n-- migrate:down',
    },
    ['10_a.sql | bare | a', '2_b.sql | c'],
  ],
  [
    'tern',
    {
      '1_a.sql': '{{ template "shared/v.sql" . }}\n---- create above / drop below ----\nb',
      '2_b.sql': 'c',
      'shared/v.sql': 'a',
    },
    ['1_a.sql | a', '2_b.sql | c'],
  ],
  [
    'Atlas',
    {
      '1_a.sql': 'a',
      '2_b.sql': '-- atlas:checkpoint\n\nb',
      '3_c.sql': '-- atlas:txtar\n\n-- checks.sql --\nx\n-- migration.sql --\nc\n-- down.sql --\nd',
    },
    ['2_b.sql | -- atlas:checkpoint\n\nb', '3_c.sql | c'],
  ],
  [
    'Hasura',
    empty(
      'default/1600000000001_b/up.sql',
      'default/1600000000000_a/up.sql',
      'default/1600000000000_a/down.sql',
    ),
    ['default/1600000000000_a/up.sql', 'default/1600000000001_b/up.sql'],
  ],
  [
    'node-pg-migrate',
    {
      '1700000000000_a.sql': '-- Up Migration\na\n-- Down Migration\nb',
      '1700000000001_b.sql': 'c',
    },
    ['1700000000000_a.sql | a', '1700000000001_b.sql'],
  ],
  [
    'node-pg-migrate',
    { '1700000000000_b.sql': '-- Up Migration\nb', '20200101000000000_a.sql': 'a' },
    ['20200101000000000_a.sql', '1700000000000_b.sql | b'],
  ],
  [
    'Hasura',
    empty('default/1600000000000_b/up.sql', 'default/1_init/up.sql'),
    ['default/1_init/up.sql', 'default/1600000000000_b/up.sql'],
  ],
])('%s, folder %#', async ([layout, files, runs, unseen = []], t) => {
  expect(await read(t, files)).toEqual({ layout, runs, unseen });
});

test("a file that Supabase would run and Drizzle's journal lacks is refused", async (t) => {
  const files = {
    ...empty('supabase/migrations/0000_a.sql', 'supabase/migrations/0001_by_hand.sql'),
    'supabase/migrations/meta/_journal.json': journal('0000_a'),
  };
  await expect(read(t, files, 'm/supabase/migrations')).rejects.toThrow(
    '0001_by_hand.sql: Supabase would run it',
  );
});

test('Supabase goes by the names as text, and skips its old first dump', async (t) => {
  const files = empty(
    ...['20210101000000_init.sql', '20250601_b.sql', '20240101120000_a.sql', 'draft.sql'].map(
      (name) => `supabase/migrations/${name}`,
    ),
  );
  const { layout, runs, unseen } = await read(t, files, 'm/supabase/migrations');

  expect([layout, unseen]).toEqual(['Supabase', ['20210101000000_init.sql', 'draft.sql']]);
  expect(runs.map((each) => each.slice(20))).toEqual(['20240101120000_a.sql', '20250601_b.sql']);
});

test('a file that is named on its own runs, whatever lies beside it', async (t) => {
  expect(
    (await read(t, empty('migration_lock.toml', 'x.down.sql', '1.js'), 'm/x.down.sql')).runs,
  ).toEqual(['x.down.sql']);
});

test.for<[Record<string, string>, string]>([
  [empty('1_a.sql', '2_b.js'), 'm/2_b.js: it looks like a migration'],
  [empty('1_a.sql', '2_b.sql.tmpl'), 'm/2_b.sql.tmpl: it looks like a migration'],
  [empty('1_a.sql', '2_b/migration.ts'), 'm/2_b/migration.ts: it looks like a migration'],
  [empty('1.sql', 'a/b/2.sql'), 'm/a/b/2.sql: Kit cannot tell whether to run it'],
  [empty('1_a.sql', '1_rollback.sql'), 'whether it is a migration or undoes one'],
  [empty('1_a.up.sql', '01_b.up.sql'), 'the same version as'],
  [empty('mysql/V1__a.sql', 'pg/V1.0__a.sql'), 'the same version as'],
  [empty('V1__a.sql', 'V2__b.java'), 'V2__b.java: it looks like a migration'],
  [empty('V1__a.sql', '2_b.sql'), 'does not fit the layout of Flyway'],
  [
    empty('migration_lock.toml', '1_a/migration.sql', '2_b/up.sql'),
    'm/2_b: it has no migration.sql',
  ],
  [{ 'migration_lock.toml': 'provider = "mysql"' }, 'are for mysql'],
  [{ 'meta/_journal.json': journal('../gone') }, 'lists ../gone.sql, which does not exist'],
  [{ 'meta/_journal.json': '<<<<<<< HEAD' }, 'merge conflict'],
  [{ '1_a.sql': '-- +goose Up\n', '2_b.go': '' }, '2_b.go: it looks like a migration'],
  [{ '1_a.sql': 'a;\n-- +goose Up\n' }, 'SQL before its first "up" marker'],
  [{ '1_a.sql': "-- +goose Up\n-- +goose ENVSUB ON\nselect '${HOST}'" }, 'in place of ${HOST}'],
  [
    { 'atlas.sum': 'h1:x\n1_a.sql h1:y\n', ...empty('1_a.sql', '2_b.sql') },
    'm/2_b.sql: atlas.sum and the folder disagree',
  ],
  [
    empty('1600000000000_a/up.sql', '1600000000001_b/up.yaml'),
    'up.yaml: it looks like a migration',
  ],
  [empty('a/1600000000000_a/up.sql', 'b/1600000000000_a/up.sql'), 'several databases'],
  [
    { 'log.xml': '<databaseChangeLog><changeSet><createTable/></changeSet></databaseChangeLog>' },
    '"createTable" is not SQL',
  ],
  [
    { 'a.json': '{"databaseChangeLog":[]}', 'b.json': '{"databaseChangeLog":[]}' },
    'which changelog is the main one',
  ],
  [{ 'b.sql': formatted(''), 'a.sql': formatted('') }, 'no changelog'],
  [
    { '1.sql': formatted('--changeset a:1\n--preconditions onFail:MARK_RAN\na') },
    'a precondition decides',
  ],
])('refuses by name, and points to a command: %j', async ([files, message], t) => {
  const error = await read(t, files).catch(({ message }) => message);
  expect(error).toContain(message);
  expect(error).toContain('migrations: { command');
});

test.for([
  [
    { 'a b.dump': 'PGDMP\x01' },
    "custom format, and Kit loads plain SQL. Convert it with:\n  pg_restore --file=dump.sql 'm/a b.dump'",
  ],
  [{ 'a.tar': 'toc.dat\0\0' }, 'tar format'],
  [{ 'toc.dat': 'PGDMP' }, 'directory format'],
] as const)('names the format of %j', async ([files, message], t) => {
  await expect(read(t, files)).rejects.toThrow(message);
});

test('numbers sort by value, however long and however padded', () => {
  const versions = fc.uniqueArray(
    fc.tuple(
      fc.bigInt(0n, 10n ** 25n).filter((n) => !/^(19|20)/.test(`${n}`)),
      fc.nat(5),
    ),
    {
      selector: ([n]) => n,
    },
  );
  const property = fc.property(versions, (all) => {
    const name = ([n, zeros]: [bigint, number]) => `${'0'.repeat(zeros)}${n}_x.sql`;
    expect(all.map(name).sort(byVersion)).toEqual(
      all.toSorted(([a], [b]) => (a < b ? -1 : 1)).map(name),
    );
  });
  fc.assert(property, { seed: 1 });
});
