import { expect, test } from 'vitest';
import { empty, formatted, outcome } from '../../../../test/migrations.js';

const xml = (body: string) => `<databaseChangeLog>${body}</databaseChangeLog>`;
const sql = (text: string) => `<changeSet><sql>${text}</sql></changeSet>`;
const ONE = formatted('--changeset a:1');
const CONDITIONAL =
  'a precondition decides whether a changeset runs, and Kit does not check those.';
const NO_ORDER =
  'm: it has no changelog to give the order of its files. Name the changelog file instead.';

test.for<[string, boolean]>([
  ['dbms:PostgreSQL', true],
  ['dbms:"h2, postgresql"', true],
  ['dbms:!h2,!postgresql', false],
  ['ignore:true', false],
  ['ignore:false', true],
  ['context:@a,b', true],
  ['contextFilter:"@a, @b"', false],
])('a changeset with %s runs: %s', async ([attributes, runs], t) => {
  const text = formatted(`--changeset a:1\na\n--changeset a:2 ${attributes}\nb`);
  expect(await outcome(t, { 'a.sql': text })).toBe(
    `Liquibase: a.sql | a${runs ? ', a.sql | b' : ''}`,
  );
});

test.for([
  [' -- changeset  a:1\na --changeset a:2', 'Liquibase: a.sql | a --changeset a:2'],
  ['--changeset a:1 endDelimiter:;\na;\nb', 'Liquibase: a.sql | a;\nb'],
  ['--changeset a:1 endDelimiter:"\\n GO"\nalgo\n go \nb', 'Liquibase: a.sql | algo | b'],
  ['--changeset a:1 endDelimiter:/\n/* a */\nb/\nc', 'Liquibase: a.sql | /* a */\nb | c'],
  ['--changeset a:1 endDelimiter:$x\na$x\nb', 'Liquibase: a.sql | a | b'],
  [
    '--changeset a:1\na --ignoreLines:1 --preconditions onFail:CONTINUE',
    'Liquibase: a.sql | a --ignoreLines:1 --preconditions onFail:CONTINUE',
  ],
  ['--changeset a:1\n -- preconditions onError:CONTINUE', `m/a.sql: ${CONDITIONAL}`],
  ['--changeset a:1 runOrder:last', 'm/a.sql: Kit does not follow runOrder and runWith.'],
  ['--changeset a:1 runWith:psql', 'm/a.sql: Kit does not follow runOrder and runWith.'],
  [' -- ignoreLines:2', 'm/a.sql: Kit does not follow "--ignoreLines".'],
  ['--include  file:b.sql', 'm/a.sql: Kit does not follow "--include  file".'],
  ['--includeAll path:b', 'm/a.sql: Kit does not follow "--includeAll path".'],
])('formatted SQL: %j', async ([text, expected], t) => {
  expect(await outcome(t, { 'a.sql': formatted(text!) })).toBe(expected);
});

test.for<[Record<string, string>, string]>([
  [
    {
      '1.sql': ONE,
      '10_a.sql': ONE,
      '10_b.sql': '\n-- liquibase formatted sql\n--changeset a:1\nb',
      'a.md': '',
    },
    'Liquibase: 1.sql, 10_a.sql, 10_b.sql | b',
  ],
  [{ '1.sql': ONE, '2.sql': formatted('') }, 'Liquibase: 1.sql'],
  [{ '10.sql': ONE, '9.sql': ONE }, NO_ORDER],
  [{ '1.sql': ONE, '2/a.sql': ONE }, NO_ORDER],
  [{ '0.sql': ONE, 'v1.sql': ONE }, NO_ORDER],
  [{ '1.sql': `a ${ONE}`, 'a.md': ONE, 'a.json': '{}', 'a.xml.bak': xml('') }, 'plain SQL: 1.sql'],
  [
    { 'a.xml': xml(sql('a')), 'lost.sql': ONE, ...empty('undo.sql', '1.yml') },
    'Liquibase: a.xml | a; unseen: lost.sql',
  ],
  [
    {
      'a.xml': xml(
        `<property/><preConditions><dbms/></preConditions><changeSet><comment/><validCheckSum/><tagDatabase/><empty/><output/><lb:sql>a<comment>b</comment></lb:sql></changeSet>`,
      ),
    },
    'Liquibase: a.xml | a',
  ],
  [
    { 'a.xml': xml('<changeSet runInTransaction="false"><sql>a</sql></changeSet>') },
    'Liquibase: a.xml | bare | a',
  ],
  [{ 'a.xml': xml('<preConditions onFail="MARK_RAN"/>') }, `m/a.xml: ${CONDITIONAL}`],
  [
    {
      'a.xml': xml('<include file="classpath:b.sql"/><include file="classpath*:b.sql"/>'),
      'b.sql': 'b',
    },
    'Liquibase: b.sql | b',
  ],
  [
    { 'a.xml': xml('<include file="m/b.sql" relativeToChangelogFile="true"/>'), 'b.sql': '' },
    'm/a.xml: it names "m/b.sql", which Kit cannot find.',
  ],
  [{ 'a.xml': xml('<include/>') }, 'm/a.xml: it names "", which Kit cannot find.'],
  [
    { 'a.xml': xml('<includeAll path="d"/>'), 'd/1.xml': xml(sql('a')), 'd/2.sql.bak': 'b' },
    'Liquibase: d/1.xml | a',
  ],
  [
    {
      'a.xml': xml('<includeAll path="d" endsWithFilter="a.sql"/>'),
      ...empty('d/1a.sql', 'd/2b.sql'),
    },
    'Liquibase: d/1a.sql; unseen: d/2b.sql',
  ],
  [
    {
      'a.xml': xml('<changeSet><createTable/></changeSet>'),
      'b.xml': xml('<include file="c.sql"/>'),
      'c.sql': '',
    },
    'm: Kit cannot tell which changelog is the main one: m/a.xml, m/b.xml. Name that file instead.',
  ],
  [
    { 'a.xml': xml('<include file="b.xml"/>'), 'b.xml': xml('<include file="a.xml"/>') },
    'm: Kit cannot tell which changelog is the main one: m/a.xml, m/b.xml. Name that file instead.',
  ],
  [
    { 'a.xml': '<databaseChangeLog>' },
    'm/a.xml: Missing end tag for element databaseChangeLog (line 1, column 20)',
  ],
  [
    {
      'a.xml.yml': 'databaseChangeLog:\n-\n- changeSet:\n    rollback:\n    changes:\n    - sql: a',
    },
    'Liquibase: a.xml.yml | a',
  ],
])('a changelog: %j', async ([files, expected], t) => {
  expect(await outcome(t, files)).toBe(expected);
});

test.for(['filter', 'resourceFilter', 'resourceComparator', 'minDepth', 'maxDepth'])(
  'includeAll with %s is refused',
  async (option, t) => {
    expect(await outcome(t, { 'a.xml': xml(`<includeAll path="." ${option}="1"/>`) })).toBe(
      `m/a.xml: Kit does not follow the "${option.toLowerCase()}" of an includeAll.`,
    );
  },
);
