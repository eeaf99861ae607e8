import { expect, test } from 'vitest';
import { empty, formatted, journal, outcome, sourceOf } from '../../../../test/migrations.js';

type Files = Record<string, string>;

const GOOSE = '-- +goose Up\n';
const DBMATE = '-- migrate:up\n';
const NODE_PG = '-- Up Migration\n';
const TERN = '---- create above / drop below ----';
const CRATE = { '../Cargo.toml': '[dependencies]\nsqlx = "0.8"' };
const SUPABASE = { '../config.toml': '# local\nproject_id = "a"' };
const AT = '1700000000000';
const DAY = '20240101000000';
const NOT_SQL = 'it looks like a migration, but Kit runs only SQL.';

test.for<[Files, string]>([
  // Atlas
  [
    {
      'atlas.sum': 'h1:x\n1_a.sql h1:y\n10_b.sql h1:z\n',
      ...empty('1_a.sql', '10_b.sql', 'a/b.sql', 'c.sql.gz'),
    },
    'Atlas: 10_b.sql, 1_a.sql; unseen: a/b.sql, c.sql.gz',
  ],
  [
    { 'atlas.sum': 'h1:x', '1.sql': '' },
    'm/1.sql: atlas.sum and the folder disagree about it, so Atlas would stop. Run: atlas migrate hash',
  ],
  [
    { 'atlas.sum': 'h1:x\n1.sql h1:y' },
    'm/1.sql: atlas.sum and the folder disagree about it, so Atlas would stop. Run: atlas migrate hash',
  ],
  [
    { '1.sql': '--atlas:delimiter //\na//b', '2.sql': 'c//d' },
    'Atlas: 1.sql | a | b, 2.sql | c//d',
  ],
  [{ '1.sql': '-- atlas:delimiter \\n.\\n\na\n.\nb.' }, 'Atlas: 1.sql | a | b.'],
  [
    { '1.sql': '-- atlas:delimiter \\n\\n\na\n\nb' },
    'Atlas: 1.sql | -- atlas:delimiter \\n\\n\na\n\nb',
  ],
  [
    { '1.sql': '-- a\n\n-- atlas:txmode none' },
    'Atlas: 1.sql | bare | -- a\n\n-- atlas:txmode none',
  ],
  [{ '1.sql': 'a\n-- atlas:txmode none' }, 'Atlas: 1.sql | a\n-- atlas:txmode none'],
  [{ '1.sql': '-- -- atlas:txtar' }, 'plain SQL: 1.sql'],
  [
    { '1.sql': '-- atlas:txtar\n-- migration.sql -- \na -- b --\n-- c -- d' },
    'Atlas: 1.sql | a -- b --\n-- c -- d',
  ],
  [
    { '1.sql': '-- atlas:txtar\n-- down.sql --' },
    'm/1.sql: this archive has no "-- migration.sql --" section.',
  ],
  // dbmate
  [
    { '10.sql': '--migrate:up transaction:false\na', 'v2.sql': '', '2.sql.gz': '' },
    'dbmate: 10.sql | bare | a; unseen: 2.sql.gz, v2.sql',
  ],
  [
    { '1.sql': `${DBMATE}a -- migrate:down\nb -- migrate:up transaction:false` },
    'dbmate: 1.sql | a -- migrate:down\nb -- migrate:up transaction:false',
  ],
  [{ '1.sql': `a ${DBMATE}` }, 'plain SQL: 1.sql'],
  [{ '1.sql': DBMATE, '2.sql': '' }, 'plain SQL: 1.sql, 2.sql'],
  [
    { '1_a.sql': DBMATE, '1_b.sql': DBMATE },
    'm/1_b.sql: it has the same version as 1_a.sql, which its tool does not allow.',
  ],
  // diesel
  [empty('.diesel_lock', '1/up.sql'), 'diesel: 1/up.sql'],
  [
    empty('2024-06-01-120000_b/up.sql', `${DAY}_a/up.sql`),
    `diesel: ${DAY}_a/up.sql, 2024-06-01-120000_b/up.sql`,
  ],
  [
    empty(
      '../diesel.toml',
      '10_a/up.sql',
      '9_b/up.sql',
      '9_b/down.sql',
      '9_b/c/up.sql',
      '8/up.sql.gz',
    ),
    'diesel: 10_a/up.sql, 9_b/up.sql; unseen: 8/up.sql.gz, 9_b/c/up.sql',
  ],
  [empty('.diesel_lock', '1/up.sql', '2_b/up.rs'), `m/2_b/up.rs: ${NOT_SQL}`],
  [
    empty('00000000000000_diesel_initial_setup/up.sql', '1/up.sql'),
    'diesel: 00000000000000_diesel_initial_setup/up.sql, 1/up.sql',
  ],
  [empty('../diesel.toml', '1.sql'), 'plain SQL: 1.sql'],
  [empty(`${DAY}/up.sql`, `${DAY}1.sql`), `plain SQL: ${DAY}/up.sql, ${DAY}1.sql`],
  [empty(`v${DAY}/up.sql`), `plain SQL: v${DAY}/up.sql`],
  [
    { [`${DAY}/up.sql`]: '', [`${DAY}/metadata.toml`]: '# run_in_transaction = false' },
    `diesel: ${DAY}/up.sql`,
  ],
  [
    { [`${DAY}/up.sql`]: '', [`${DAY}/metadata.toml`]: ' run_in_transaction=false' },
    `diesel: ${DAY}/up.sql | bare`,
  ],
  // Drizzle
  [
    {
      'a/migration.sql': 'a--> statement-breakpoint\nb',
      ...empty('a-b/migration.sql', 'c/d/migration.sql', 'e/migration.sql.gz'),
    },
    'Drizzle: a/migration.sql | a | b, a-b/migration.sql; unseen: c/d/migration.sql, e/migration.sql.gz',
  ],
  [{ 'meta/_journal.json': '{"entries":[{"tag":"a"}]}', 'a.sql': '' }, 'Drizzle: a.sql'],
  [{ 'meta/_journal.json': 'null' }, 'm/meta/_journal.json: it has no list of "entries".'],
  [
    { 'meta/_journal.json': '{"entries":[null]}' },
    'm/meta/_journal.json: it lists undefined.sql, which does not exist.',
  ],
  [
    { 'meta/_journal.json': '{"dialect":"mysql","entries":[]}' },
    'm/meta/_journal.json: these migrations are for mysql, not for Postgres.',
  ],
  // golang-migrate
  [empty('1_users.up.sql'), 'golang-migrate: 1_users.up.sql'],
  [
    empty('1_a.up.pgsql', '10_ab.down.pgsql', 'v2_b.up.sql', 'v2_b.down.sql', '3.md'),
    'golang-migrate: 1_a.up.pgsql; unseen: v2_b.down.sql, v2_b.up.sql',
  ],
  [empty('1_a.up.sql', '2_b.up.sql.gz'), 'plain SQL: 1_a.up.sql, 2_b.up.sql.gz'],
  [empty('1_a.up.sql', '1_a.down.sql.gz'), 'plain SQL: 1_a.up.sql'],
  // goose
  [{ '1_users.sql': GOOSE }, 'goose: 1_users.sql'],
  [
    {
      '1_a.sql': '--+goose  NO TRANSACTION\n--+goose  up \na\n--+goose  StatementBegin \nb',
      'v2_b.sql': '',
      '3_c.sql.gz': '',
    },
    'goose: 1_a.sql | bare | a | b; unseen: 3_c.sql.gz, v2_b.sql',
  ],
  [
    {
      '1_a.sql': `${GOOSE}a -- +goose Down\n-- +goose Downs\nb -- +goose StatementEnd\n-- +goose StatementEnds\nc -- +goose NO TRANSACTION`,
    },
    'goose: 1_a.sql | a -- +goose Down\n-- +goose Downs\nb -- +goose StatementEnd\n-- +goose StatementEnds\nc -- +goose NO TRANSACTION',
  ],
  [{ '1_a.sql': `a ${GOOSE}-- +goose Upward` }, 'plain SQL: 1_a.sql'],
  [
    { '1_a.sql': `--+goose  ENVSUB  ON\n${GOOSE}-- +goose StatementBegin\n$HOST` },
    'm/1_a.sql: Kit does not know what goose puts in place of $HOST.',
  ],
  [
    { '1_a.sql': `-- +goose ENVSUB ON\n${GOOSE}$A` },
    'm/1_a.sql: Kit does not know what goose puts in place of $A.',
  ],
  [
    {
      '1_a.sql': `-- -- +goose ENVSUB ON\n${GOOSE}$A\n-- +goose ENVSUB  ON\n$$a $1 $tag$\n-- +goose ENVSUB OFF\n$B`,
    },
    'goose: 1_a.sql | $A | $$a $1 $tag$ | $B',
  ],
  // Hasura
  [
    empty(
      `db/${AT}_a/up.sql`,
      `db/${AT}_a/down.yaml`,
      'db/2_b/up.sql',
      'db/3_c/up.sql.gz',
      'v1.sql',
    ),
    `Hasura: db/2_b/up.sql, db/${AT}_a/up.sql; unseen: db/3_c/up.sql.gz, v1.sql`,
  ],
  [
    empty('default/1_a/up.sql', 'default/1_a/down.sql.gz'),
    'Hasura: default/1_a/up.sql; unseen: default/1_a/down.sql.gz',
  ],
  [
    empty(`${AT}_a/up.sql`, '2_b.sql'),
    'm/2_b.sql: it does not fit the layout of Hasura, which the other files have.',
  ],
  [empty(`${AT}_a/up.sql`, 'b/up.sql'), `plain SQL: ${AT}_a/up.sql, b/up.sql`],
  [
    empty(`a/${AT}_a/up.sql`, `b/${AT}_a/up.sql`),
    'm: it holds the migrations of several databases: a/, b/. Name the folder of one.',
  ],
  // node-pg-migrate
  [{ [`${AT}_users.sql`]: '--Up Migration\na' }, `node-pg-migrate: ${AT}_users.sql | a`],
  [
    { [`${AT}-a.sql`]: ' ---up  migration\na -- Down Migration', 'a/b.sql': '', 'README.md': '' },
    `node-pg-migrate: ${AT}-a.sql | a -- Down Migration; unseen: a/b.sql`,
  ],
  [
    { [`${AT}_a.sql`]: NODE_PG, '20240101000000000_b.sql': '' },
    `node-pg-migrate: ${AT}_a.sql, 20240101000000000_b.sql`,
  ],
  [{ [`${AT}_a.sql`]: `a ${NODE_PG}` }, `plain SQL: ${AT}_a.sql`],
  [{ [`${AT}_a.sql`]: NODE_PG, [`v${AT}_b.sql`]: '' }, `plain SQL: ${AT}_a.sql, v${AT}_b.sql`],
  [{ [`${AT}_a.up.sql`]: NODE_PG }, `golang-migrate: ${AT}_a.up.sql`],
  [{ [`${AT}_a.sql`]: NODE_PG, [`${AT}_b.sql.js`]: '' }, `m/${AT}_b.sql.js: ${NOT_SQL}`],
  [
    { [`${AT}_a.sql`]: NODE_PG, [`${AT}_b.sql`]: '-- Down Migration' },
    `m/${AT}_b.sql: it has "-- Down Migration" and no "-- Up Migration", so node-pg-migrate would run its undo too.`,
  ],
  // Prisma
  [
    empty(
      `${DAY}_a-b/migration.sql`,
      `${DAY}_a/migration.sql`,
      '00_init/migration.sql',
      'README.md',
    ),
    `Prisma: 00_init/migration.sql, ${DAY}_a/migration.sql, ${DAY}_a-b/migration.sql`,
  ],
  [
    empty('0_init/migration.sql', '10_a/migration.sql'),
    'plain SQL: 0_init/migration.sql, 10_a/migration.sql',
  ],
  [
    {
      'migration_lock.toml': '# provider = "mysql"\nprovider = "postgresql"',
      'a/migration.sql': '',
    },
    'Prisma: a/migration.sql',
  ],
  [
    { 'migration_lock.toml': 'provider="sqlite"' },
    'm/migration_lock.toml: these migrations are for sqlite, not for Postgres.',
  ],
  // sqlx
  [{ ...CRATE, 'views.sql': '' }, 'plain SQL: views.sql'],
  [
    { ...CRATE, '1_a.sql': 'a\n-- no-transaction', ...empty('a/2_b.sql', '3_c.sql.gz') },
    'sqlx: 1_a.sql; unseen: 3_c.sql.gz, a/2_b.sql',
  ],
  [{ '../Cargo.toml': ' [dependencies.sqlx]', '1_a.sql': '' }, 'sqlx: 1_a.sql'],
  [{ '../Cargo.toml': '# sqlx', '1_a.sql': 'a -- no-transaction' }, 'plain SQL: 1_a.sql'],
  [
    { '1_a.sql': '-- Add migration script here', 'v2_bc.sql': '' },
    'm/v2_bc.sql: it does not fit the layout of sqlx, which the other files have.',
  ],
  // tern
  [
    {
      'tern.conf': '',
      '10_ab.sql': '---- tern: disable-tx ----',
      ...empty('v2_b.sql', '3_c.sql.gz'),
    },
    'tern: 10_ab.sql | bare | ---- tern: disable-tx ----; unseen: 3_c.sql.gz, v2_b.sql',
  ],
  [empty('tern.conf', 'a.sql'), 'plain SQL: a.sql'],
  [
    { '1_a.sql': `{{-template  "s/a"-}}${TERN}`, 's/a': '{{ template "s/b" . }}', 's/b': 'b' },
    'tern: 1_a.sql | b',
  ],
  [
    { '1_a.sql': `{{template "gone"}}${TERN}` },
    'm/1_a.sql: it takes in gone, which does not exist.',
  ],
  [
    { '1_a.sql': `{{template "1_a.sql"}}${TERN}` },
    'm/1_a.sql: its templates are nested more than 8 deep.',
  ],
])('%j', async ([files, expected], t) => {
  expect(await outcome(t, files)).toBe(expected);
});

test.for<[string, Files, string]>([
  [
    'migrations',
    { ...SUPABASE, ...empty('20211209000000_init.sql', 'v2_b.sql', '3_c.sql.gz') },
    'Supabase: 20211209000000_init.sql; unseen: 3_c.sql.gz, v2_b.sql',
  ],
  [
    'migrations',
    { ...SUPABASE, ...empty('120200101000000_init.sql') },
    'Supabase: 120200101000000_init.sql',
  ],
  [
    'migrations',
    { ...SUPABASE, ...empty('1_a.sql', '1_b.sql') },
    'migrations/1_b.sql: it has the same version as 1_a.sql, which its tool does not allow.',
  ],
  ['migrations', { '../config.toml': '# project_id = "a"', '1_a.sql': '' }, 'plain SQL: 1_a.sql'],
  ['migrations/old', { ...SUPABASE, '1_a.sql': '' }, 'plain SQL: 1_a.sql'],
  ['supabase/migrations/a/migrations', empty('1_a.sql'), 'plain SQL: 1_a.sql'],
  [
    'supabase/migrations',
    { 'meta/_journal.json': journal('0_a'), ...empty('0_a.sql', 'v1_b.sql', '2_c.sql.gz') },
    'Drizzle: 0_a.sql; unseen: 2_c.sql.gz, v1_b.sql',
  ],
])('in %s: %j', async ([folder, files, expected], t) => {
  expect(await outcome(t, files, folder)).toBe(expected);
});

test.for<[string, Files, sharesSession: boolean, alwaysWraps: boolean]>([
  ['plain SQL', empty('1.sql'), false, false],
  ['Flyway', empty('V1__a.sql'), false, false],
  ['Supabase', { ...SUPABASE, '1_a.sql': '' }, false, false],
  ['Hasura', empty(`${AT}_a/up.sql`), false, true],
  ['tern', { '1_a.sql': TERN }, false, true],
  ['golang-migrate', empty('1_a.up.sql'), true, false],
  ['Prisma', empty('0_a/migration.sql'), true, false],
  ['Atlas', { '1.sql': '-- atlas:checkpoint' }, true, true],
  ['dbmate', { '1.sql': DBMATE }, true, true],
  ['diesel', empty(`${DAY}/up.sql`), true, true],
  ['Drizzle', empty('a/migration.sql', 'a/snapshot.json'), true, true],
  ['goose', { '1_a.sql': GOOSE }, true, true],
  ['Liquibase', { 'a.sql': formatted('--changeset a:1') }, true, true],
  ['node-pg-migrate', { [`${AT}_a.sql`]: NODE_PG }, true, true],
  ['sqlx', { ...CRATE, '1_a.sql': '' }, true, true],
])('%s has the sessions and transactions of its tool', async ([name, files, ...rules], t) => {
  const { layout } = await sourceOf(t, files, 'migrations');
  expect([layout.name, layout.sharesSession, layout.alwaysWraps ?? false]).toEqual([
    name,
    ...rules,
  ]);
});

test.for<[Files, string | undefined]>([
  [{ '1_a.sql': TERN }, '{{ .a\n}}'],
  [empty('V1__a.sql'), '${name}'],
  [{ 'V1__a.sql': '', 'V1__a.sql.conf': 'placeholderReplacement = false' }, undefined],
  [{ 'a.sql': formatted('--changeset a:1') }, '${name}'],
])('what the tool of %j would fill in is %j', async ([files, found], t) => {
  const { scripts } = await sourceOf(t, files);
  expect(scripts[0]!.placeholder?.exec('${a b} ${name} {{ .a\n}} {{b}}')?.[0]).toBe(found);
});
