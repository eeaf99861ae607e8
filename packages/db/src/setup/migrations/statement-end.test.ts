import { expect, test } from 'vitest';
import { split } from './split.js';
import { SECTION, withoutUndo } from './undo-sections.js';

const itemsOf = (chunks: string[]) => split(chunks.values(), { name: 'f', breaksAt: SECTION });

/** Each item's text, after its kind unless it is a statement. */
async function texts(items: ReturnType<typeof split>) {
  const found: string[] = [];
  for await (const { kind, text } of items)
    found.push(`${kind === 'statement' ? '' : `${kind}: `}${text.trim()}`);
  return found;
}

const BODY = 'begin  atomic select 1; end;';

test.for([
  [`create  or  replace  procedure p() ${BODY}`, 'b;'],
  ['create function f(a int = case when b then 1 end) begin atomic select (1 as end); end;', 'b;'],
  ['create function f() begin atomic select a as ended, append; end;', 'b;'],
  ['create function f() return 1 as case;', 'b;'],
  ['select begin atomic;', 'end;'],
  ['select 1);', 'b;'],
  ['do ((a); b);', 'b;'],
  ['set standard_conforming_strings = no;', 'a;', "'\\';';"],
  ["select e'\\';', E'''\\';';", "select date'\\';", 'select e"\\";', 'b;'],
  ['select $a1$;$a1$, $a$;$a$, a$$;', 'select $1$;', 'b;'],
  ['select 1 /* -- Down */ + 1 -- a;\n;', 'b;'],
  ['select 1', 'command: \\gset\n', 'b;'],
  ['a;', '/* never closed; b;'],
  ['a;', "select 'never closed; b;"],
  ['a;', "select e'never closed; b;"],
  ['a;', 'select 1 /* never closed; b;'],
  [
    'set  session  standard_conforming_strings  to  false;',
    "'\\';';",
    '"\\";',
    'set standard_conforming_strings=on;',
    "'\\';",
    'b;',
  ],
  ["set  standard_conforming_strings='0';", "'\\';';", 'b;'],
  ['alter role a set standard_conforming_strings = off;', "'\\';", 'b;'],
  ["copy a from '/from stdin';", 'explain copy a from stdin;', 'b;'],
])('cuts %j from what follows, whole or byte by byte', async (items) => {
  const script = items.map((item) => item.replace('command: ', '')).join('');
  const expected = items.map((item) => item.trim());
  expect(await texts(itemsOf([script]))).toEqual(expected);
  expect(await texts(itemsOf([...script]))).toEqual(expected);
});

test.for([
  ['', []],
  [' -- a', []],
  ['\n\\.', []],
  ['\n1\n2', ['rows: 1', 'rows: 2']],
  ['\r1\r\\.\r', ['rows: 1']],
  ['\n\\.x\n\\.\n', ['rows: \\.x']],
] as const)('the rows of a COPY in %j', async ([rest, rows]) => {
  expect(await texts(itemsOf([`copy a from  stdin;${rest}`]))).toEqual([
    'copy: copy a from  stdin;',
    ...rows,
    rest.includes('\\.') ? 'end-of-rows: \\.' : 'end-of-rows: ',
  ]);
});

test('rows are passed on as they come, and a reader that stops closes the file', async () => {
  const log: string[] = [];
  function* file() {
    try {
      for (const chunk of ['copy a from stdin;\n1\n2', '\n3\n', '4\n'])
        yield (log.push('read'), chunk);
    } finally {
      log.push('closed');
    }
  }
  for await (const { kind, text } of split(file(), { name: 'f' })) {
    if (kind === 'rows' && log.push(text)) break;
  }
  expect(log).toEqual(['read', '1\n', 'closed']);
});

const upward = async (script: string) =>
  (await texts(withoutUndo(itemsOf([script]), 'f'))).filter((text) => !text.startsWith('comment'));

test.for([
  ['-- Up\na;\n-- the way down\n-- Downloads\nb;', ['a;', 'b;']],
  ['-- Up\na;\n-- Migration: Down (drops a)\nb;', ['a;']],
  ['-- !Ups\na;\n-- !Downs\nb;', ['a;']],
  ['-- Down\n-- Up\na;', ['a;']],
  ['begin;\n-- Rollback\nrollback;', ['begin;', 'rollback;']],
  ['a;\n-- Down\n\\echo', ['a;', 'command: \\echo']],
] as const)('of %j, the way up is %j', async ([script, statements]) => {
  expect(await upward(script)).toEqual(statements);
});

test.for([
  'a;\n-- Down \n-- drop a;\nb;',
  '-- Down\n-- drops a\nb;',
  '-- Down\n-- ;\nb;',
  '-- Down\nselect commit;',
])('%j may hold an undo, so it is refused', async (script) => {
  await expect(upward(script)).rejects.toThrow(
    'after "-- Down" undo the migration. If they do, put "-- Up" above the others.',
  );
});
