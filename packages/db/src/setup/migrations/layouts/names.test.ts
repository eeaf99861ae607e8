// The layouts in which a file's name alone says whether it runs, and when.
import { expect, test } from 'vitest';
import { empty, outcome, sourceOf } from '../../../../test/migrations.js';

const UNCLEAR =
  'Kit cannot tell whether it is a migration or undoes one. Give it a number of its own, or call it *.down.sql.';
const sqlFiles = (names: string) => names.split(' ').map((name) => `${name}.sql`);

test.for([
  ['plain SQL', '1 1.2 1.10 1-11-2 1_11_10 V2 v3 10 a av1 b2 b10'],
  [
    'plain SQL',
    '1999-12-31 20240101 20240101T000001 2024.01.01_120000 202401011300 20241001 2024_11_01 20241201',
  ],
  ['plain SQL', '1_countdown 2_download 3_mark_down 4_down_up'],
  ['Flyway', 'V1 V1.2__a V1.10.1__a V1_10_2 V2__a R__a_z R__a-b'],
  [
    'Flyway',
    'afterConnect beforeValidate afterValidate beforeMigrate beforeMigrate__a_z beforeMigrate__a-b V1__a afterVersioned beforeRepeatables R__a afterMigrateApplied afterMigrate',
  ],
  ['Flyway', 'B10.1__a V11'],
  ['Flyway', 'V1__users'],
])('%s runs %s', async ([layout, names], t) => {
  const files = sqlFiles(names!);
  expect(await outcome(t, empty(...files))).toBe(`${layout}: ${files.join(', ')}`);
});

test.for([
  ['1_a down 1_a.undo U1__a U1.10__a a/rollbacks/1 1_a/revert', 'plain SQL: 1_a.sql'],
  ['1_Down_a 1_down_a_down 1-a', 'plain SQL: 1-a.sql'],
  ['1_mark_down 1_mark_down_undo', 'plain SQL: 1_mark_down.sql'],
  ['1_ab 1_a__b_down', `m/1_a__b_down.sql: ${UNCLEAR}`],
  ['1_a_b 1_a__b_down', 'plain SQL: 1_a_b.sql'],
  ['1_setup 1_set_down', `m/1_set_down.sql: ${UNCLEAR}`],
  ['1_a 2_b 2_rollback', `m/2_rollback.sql: ${UNCLEAR}`],
  ['1.0_a 1_mark_down', 'plain SQL: 1_mark_down.sql, 1.0_a.sql'],
  ['mark_down', `m/mark_down.sql: ${UNCLEAR}`],
  [
    '1_countdown/up 2_a.b_undo_c/up 3_markdown.x 4_U1__a',
    'plain SQL: 1_countdown/up.sql, 2_a.b_undo_c/up.sql, 3_markdown.x.sql, 4_U1__a.sql',
  ],
  [
    'a/b/up',
    'm/a/b/up.sql: Kit cannot tell whether to run it: in a subfolder it runs only migration.sql or up.sql. Name each folder, as a list, or move the file.',
  ],
  ['xV1__a', 'plain SQL: xV1__a.sql'],
  [
    'V1__a U10 U1.10.2__ab beforeRepeatables createSchema xV2__a xR__a xU1 xafterMigrate',
    'Flyway: V1__a.sql; unseen: xR__a.sql, xU1.sql, xV2__a.sql, xafterMigrate.sql',
  ],
  ['B1__a B2__b V1__a V3__c', 'Flyway: B2__b.sql, V3__c.sql'],
  ['R__a beforeEachMigrate', 'Flyway: beforeEachMigrate.sql, R__a.sql'],
  [
    'V1__a beforeEachMigrateStatement',
    'm/beforeEachMigrateStatement.sql: Kit does not run a callback around each statement.',
  ],
  [
    'V1__a afterEachMigrateStatement',
    'm/afterEachMigrateStatement.sql: Kit does not run a callback around each statement.',
  ],
])('of %s', async ([names, expected], t) => {
  expect(await outcome(t, empty(...sqlFiles(names!)))).toBe(expected);
});

test.for([
  'V2__b.sql.j2',
  'R__b.sql.j2',
  'U1__a.sql.j2',
  'afterMigrate.sql.j2',
  'R__b.java',
  'beforeEachMigrate.sh',
  'afterMigrate.sh',
  '2.conf.js',
  'a.sql.j2',
  '2/index.js',
])('%s is not passed over', async (name, t) => {
  expect(await outcome(t, empty('V1__a.sql', name))).toBe(
    `m/${name}: it looks like a migration, but Kit runs only SQL.`,
  );
});

test('what is plainly no migration is passed over', async (t) => {
  const others = ['1.d.ts', '1.d.mts', '1.sql~', 'a1.js', '1/setup.js', '1/up.test.js', 'a/up.js'];
  expect(await outcome(t, empty('1.sql', ...others))).toBe('plain SQL: 1.sql');
  expect(await outcome(t, empty(...others))).toMatch(
    /m holds no .sql file to run. Correct the option "migrations".$/,
  );
});

test('a path that does not exist is named', async (t) => {
  await expect(sourceOf(t, {})).rejects.toThrow(
    'm does not exist. Correct the option "migrations".',
  );
});

test('Flyway reads a setting from any line', async (t) => {
  const files = { 'V1__a.sql': '', 'V1__a.sql.conf': '# slow\nexecuteInTransaction=false\n' };
  expect(await outcome(t, files)).toBe('Flyway: V1__a.sql | bare');
});

test("Flyway's settings for one file", async (t) => {
  const withSettings = (text: string) =>
    outcome(t, { ...empty('V1__a.sql', 'R__b.sql'), 'R__b.sql.conf': text });
  expect(await withSettings(' shouldExecute = false ')).toBe('Flyway: V1__a.sql');
  expect(await withSettings('shouldExecute=${a}==b')).toBe(
    'm/R__b.sql.conf: Kit cannot tell whether "${a}==b" holds.',
  );
});

test('a Flyway migration shares a session with its callbacks, and with nothing else', async (t) => {
  const { scripts } = await sourceOf(
    t,
    empty(...sqlFiles('V1__a beforeEachMigrate afterEachMigrate afterMigrate')),
  );
  expect(scripts.map(({ keepsSession }) => keepsSession)).toEqual([true, true, false, false]);
});
