import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderWith } from '../../../test/files.js';
import { byVersion, readSqlFiles, upwardPart } from './sql-files.js';

test.for([
  ['numbers', ['1_a.sql', '2_b.SQL', '10_c.sql'], ['README.md', '._1_a.sql']],
  [
    'up and down',
    ['1_a.up.sql', '2_mark_down.sql', '3_b_up.sql'],
    ['1_a.down.sql', '1_a.rollback.sql', '3_b_down.sql', 'down/1.sql'],
  ],
  [
    'Prisma',
    ['0_init/migration.sql', '20240101_a/migration.sql'],
    ['migration_lock.toml', '0_init/down.sql'],
  ],
  [
    'Flyway',
    ['V1__a.sql', 'V1.1__b.sql', 'V2__c.sql', 'V10__d.sql', 'R__views.sql'],
    ['U2__c.sql'],
  ],
  ['a prefix', ['step2.sql', 'step10.sql'], []],
] as const)('orders and picks the files of %s', ([, run, others], t) => {
  const folder = folderWith(t, Object.fromEntries([...others, ...run].map((name) => [name, ''])));
  expect(readSqlFiles(folder, folder, 'migrations').map(({ name }) => name)).toEqual(run);
});

test('refuses a migration that is a script', (t) => {
  const folder = folderWith(t, { '1_a.sql': '', '2_b.js': '' });
  expect(() => readSqlFiles(folder, folder, 'migrations')).toThrow('2_b.js looks like a migration');
});

test('refuses SQL in a subfolder that it would not run', (t) => {
  const folder = folderWith(t, { '1.sql': '', 'more/2.sql': '' });
  expect(() => readSqlFiles(folder, folder, 'migrations')).toThrow(
    /cannot tell whether to run .*2\.sql/,
  );
});

test.for([
  ['-- migrate:up', '-- migrate:down'],
  ['-- +goose Up', '-- +goose Down'],
  ['-- +migrate Up', '-- +migrate Down'],
  ['-- Up Migration', '-- Down Migration'],
])('leaves out what follows the down marker after %s', ([up, down]) => {
  expect(upwardPart(`${down}\ndrop\n${up}\ncreate\n${down}\ndrop`)).toBe(`\n\n${up}\ncreate\n\n`);
});

test('finds a down marker in a file whose lines end in CR alone', () => {
  expect(upwardPart('create\r-- migrate:down\rdrop')).toBe('create\n\n');
});

test('numbers sort by value, however long and however padded', () => {
  const versions = fc.uniqueArray(fc.tuple(fc.bigInt(0n, 10n ** 25n), fc.nat(5)), {
    selector: ([n]) => n,
  });
  const property = fc.property(versions, (all) => {
    const name = ([n, zeros]: [bigint, number]) => `${'0'.repeat(zeros)}${n}_x.sql`;
    expect(all.map(name).sort(byVersion)).toEqual(
      all.toSorted(([a], [b]) => (a < b ? -1 : 1)).map(name),
    );
  });
  fc.assert(property, { seed: 1 });
});

test('text without a marker is kept whole', () => {
  fc.assert(
    fc.property(
      fc.array(fc.string()),
      (lines) => upwardPart(lines.join('\n')) === lines.join('\n'),
    ),
    { seed: 1 },
  );
});
