import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { loadParser, parseSql } from '../../sql/parser.js';
import { asBytes, asText } from './bytes.js';
import { split } from './split.js';
import { SECTION, withoutUndo } from './undo-sections.js';

beforeAll(() => loadParser());

/** The text in pieces of the given size, as a stream would bring it. */
function piecesOf(text: string, size: number) {
  return (asBytes(text).match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []).values();
}

async function all<T>(items: AsyncIterable<T>) {
  const found: T[] = [];
  for await (const item of items) found.push(item);
  return found;
}

const awkward = fc
  .array(
    fc.constantFrom(
      ...';\'"\\$()é\n'.split(''),
      '--',
      '/*',
      '*/',
      '$$',
      'end',
      'begin atomic',
      '\r\n',
    ),
    { maxLength: 6 },
  )
  .map((parts) => parts.join(''));
const expression = fc.oneof(
  awkward.map((text) => `'${text.replaceAll("'", "''")}'`),
  awkward.map((text) => `E'${text.replace(/['\\]/g, '\\$&')}'`),
  awkward.map((text) => `$tag$${text} $tag$`),
  awkward.map((text) => `"a${text.replaceAll('"', '""')}"`),
  awkward.map((text) => `1 -- ${text.replace(/[\r\n]/g, '')}\n`),
  awkward.map((text) => `/* /* ${text.replace(/[*/]/g, '')} */ */ 1`),
  fc.constantFrom('a$b$', "name'\\'", 'case when true then 1 end', 't.end', '$1'),
);
const statement = fc.oneof(
  expression.map((each) => `select ${each};`),
  expression.map(
    (each) => `create function f() returns int begin atomic select ${each}; select 2; end;`,
  ),
  expression.map((each) => `create rule r as on insert to t do (select ${each}; select 2);`),
);

test("cuts a script where Postgres's parser does, however the stream is cut", async () => {
  const property = fc.asyncProperty(
    fc.array(statement, { maxLength: 4 }),
    fc.integer({ min: 1, max: 40 }),
    async (statements, size) => {
      const script = statements.join('\n/* ; */ ');
      expect(parseSql(script)).toHaveLength(statements.length);
      const items = await all(split(piecesOf(script, size), { name: 'f' }));
      expect(items.map(({ text }) => asText(text))).toEqual(statements);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('the rows of a COPY pass through untouched, and lines are counted past them', async () => {
  const row = fc.constantFrom("it's;", '-- Down', '\\\\.', '', 'a\\.', '\\N\té');
  const property = fc.asyncProperty(
    fc.array(row),
    fc.constantFrom('\n', '\r\n'),
    fc.integer({ min: 1, max: 30 }),
    async (rows, end, size) => {
      const data = rows.map((each) => each + end).join('');
      const items = await all(
        split(piecesOf(`COPY t (a) FROM stdin;${end}${data}\\.${end}select 1`, size), {
          name: 'f',
        }),
      );
      expect(
        asText(
          items
            .filter(({ kind }) => kind === 'rows')
            .map(({ text }) => text)
            .join(''),
        ),
      ).toBe(data);
      expect(items.at(-1)).toMatchObject({ kind: 'statement', line: rows.length + 3 });
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('with standard_conforming_strings off, a backslash escapes a quote', async () => {
  const items = await all(
    split(piecesOf("SET standard_conforming_strings = off; select 'a\\';';", 9), { name: 'f' }),
  );
  expect(items.at(-1)?.text).toBe("select 'a\\';';");
});

async function upward(script: string) {
  const items = await all(
    withoutUndo(split(piecesOf(script, 7), { name: 'f', breaksAt: SECTION }), 'f'),
  );
  return items.flatMap(({ kind, text }) => (kind === 'statement' ? text.trim() : []));
}

test.for([
  '-- migrate:down\nundo;\n-- migrate:up\nup\n-- migrate:down\nundo;',
  '-- +migrate Up\nup\n-- +migrate Down\nundo;',
  'up\r-- +goose Down\rundo;',
  "up\n---- create above / drop below ----\nundo '",
  'up\n--//@UNDO\nundo;',
  '-- Up\nup\n-- Down\nundo;',
  '-- ==== UP ====\nup\n-- ==== ROLLBACK ====\nundo;',
  '-- Down migration\n--   drop table t;\n\nup',
  'up\n-- Rollback:\n-- drop table t;',
])('only the way up runs: %j', async (script) => {
  expect(await upward(script)).toEqual(['up']);
});

test('a marker inside a string is text', async () => {
  expect(await upward("select '\n-- migrate:down\n';")).toHaveLength(1);
});

test.for(['up;\n-- Down\nundo;', '-- Rollback\nundo;'])(
  'a heading that may be a remark is refused: %j',
  async (script) => {
    await expect(upward(script)).rejects.toThrow(
      /^f:\d: Kit cannot tell whether the statements after/,
    );
  },
);
