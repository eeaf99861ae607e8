import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { analyse } from './analyse.js';
import { readBody } from './body.js';
import { loadParser, parseSql, tokensOf } from './parser.js';
import { describe as describeStatement } from './statement.js';

beforeAll(() => loadParser());

const kinds = (sql: string | Buffer) => analyse(Buffer.from(sql)).map(({ action }) => action?.kind);

test('finds control statements wherever they stand, and never inside quotes or comments', () => {
  const noise = fc
    .array(fc.constantFrom('commit', ';', ' begin ', "'", '"', '--', 'é', '🎉', '\\'))
    .map((parts) => parts.join(''));
  const decoy = noise.chain((text) =>
    fc.constantFrom(
      `select '${text.replaceAll("'", "''")}'`,
      `select $q$${text}$q$`,
      `select /* ${text} */ 1`,
      `select 1 -- ${text}\n`,
    ),
  );
  const statement = fc.oneof(
    decoy.map((sql) => [sql, undefined]),
    fc.constantFrom(
      ['END', 'commit'],
      ['abort work', 'rollback'],
      ['start\ttransaction', 'begin'],
      ['rollback to a', 'rollback-to'],
    ),
  );
  const property = fc.property(fc.array(statement), (statements) => {
    expect(kinds(statements.map(([sql]) => sql).join(';'))).toEqual(
      statements.map(([, kind]) => kind),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('the shortcut for plain statements agrees with the parser', () => {
  const target = fc.constantFrom(
    '1',
    "SET_CONFIG('a', 'b', true)",
    'pg_advisory_lock(1)',
    'lastval()',
    'PG_CANCEL_BACKEND(1)',
    'txid_current()',
    'age(xmin)',
    "E' Now'",
    'localtime',
    "'[now,)'",
    `'{"a": "today"}'`,
    'now() = statement_timestamp()',
    'cmin',
    '1 into x',
    'a from t for update skip/**/locked',
    'a from t for share nowait',
  );
  const property = fc.property(
    fc.constantFrom('', 'with a as (select 1) ', 'insert into t '),
    target,
    fc.constantFrom('', ';', '; commit'),
    (head, what, tail) => {
      const sql = `${head}select ${what}${tail}`;
      const brief = ({ isPlain, effects, action, clockEdits }: any) => ({
        isPlain,
        effects,
        action,
        clockEdits,
      });
      const parsed = parseSql(sql).map(({ node, start, end }) =>
        describeStatement(node, sql.slice(start, end), start, end),
      );
      expect(analyse(Buffer.from(sql)).map(brief)).toEqual(parsed.map(brief));
    },
  );
  fc.assert(property, { seed: 1 });
});

test("an E'' string is read back, however its characters are escaped", () => {
  const character = fc.constantFrom(
    ["''", "'"],
    ["\\'", "'"],
    ['\\\\', '\\'],
    ['\\n', '\n'],
    ['\\q', 'q'],
    ['x', 'x'],
    ['é', 'é'],
  );
  const property = fc.property(fc.array(character), (pairs) => {
    const [written, value] = [0, 1].map((side) => pairs.map((pair) => pair[side]).join(''));
    expect(tokensOf(`E'${written}'`)).toMatchObject([{ kind: 'string', value }]);
  });
  fc.assert(property, { seed: 1 });
});

test('any bytes give statements that lie within them', () => {
  const property = fc.property(fc.uint8Array({ min: 1 }), (bytes) =>
    analyse(Buffer.from(bytes)).every(({ start, end }) => start <= end && end <= bytes.length),
  );
  fc.assert(property, { seed: 1 });
});

test('survives nesting that is too deep for the parser, and text that is not UTF-8', () => {
  expect(analyse(Buffer.from(`explain select ${'1+'.repeat(100_000)}1`))).toMatchObject([
    { isPlain: false },
  ]);
  expect(kinds(Buffer.from("select 'é'; commit", 'latin1'))).toEqual([undefined, 'commit']);
});

test.for([
  ['begin update t set x = 1; end', []],
  ['begin set local role a; end', [{ name: 'role', isLocal: 'true' }]],
  ["begin if a then set time zone 'x'; end if; end", [{ name: 'timezone', isLocal: 'false' }]],
  ["begin execute format('set app.user = %L', a); end", [{ name: 'app.user', isLocal: 'false' }]],
  ["begin execute 'set ' || a; end", [{ name: undefined, isLocal: 'false' }]],
  ["select set_config('a.b', f(1, 2), $1)", [{ name: 'a.b', isLocal: undefined }]],
] as const)('reads the settings in the body %s', ([body, assignments]) => {
  expect(readBody(body).effects.assignments).toEqual(assignments);
});
