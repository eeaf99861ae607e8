import { readFileSync } from 'node:fs';
import type { TestScope } from '@kit/core';
import { describe, expect, test } from 'vitest';
import { around, inFolder, kitBench, lines } from '../../test/cli.js';
import { scaled } from './output/figures.js';

function compare(t: TestScope, old: string | Uint8Array, after: string, ...flags: string[]) {
  inFolder(t, { 'old.txt': old, 'new.txt': after });
  return kitBench('compare', 'old.txt', 'new.txt', ...flags);
}

// The samples of the example in benchstat's manual (golang.org/x/perf, by the Go Authors).
const OLD =
  lines('Json', [1726, 1723, 1707, 1707, 1713, 1729, 1736, 1707, 1705, 1774]) +
  lines('Gob', [3069, 3075, 3069, 3067, 3207, 3064, 3064, 3058, 3059, 3062]);
const NEW =
  lines('Json', [1423, 1416, 1411, 1413, 1412, 1426, 1422, 1424, 1447, 1425]) +
  lines('Gob', [3075, 3065, 3059, 3065, 3060, 3081, 3186, 3135, 3087, 3062]);

describe('output', () => {
  test("text has benchstat's figures", async (t) => {
    expect((await compare(t, OLD, NEW)).stdout.split('\n')).toEqual([
      'sec/op    old.txt        new.txt         change',
      'Json       1.718µ ± 1%    1.423µ ± 1%   -17.20% (p=0.000 n=10)',
      'Gob        3.066µ ± 0%    3.070µ ± 2%         ~ (p=0.446 n=10)',
      'geomean    2.295µ         2.090µ         -8.94%',
      '',
    ]);
  });

  test('Markdown leads with the verdict', async (t) => {
    const { stdout } = await compare(t, OLD, NEW, '--format=markdown', '--fail-above=20%');
    expect(stdout).toMatch(/^\*\*Passed: .*\n\n\| sec\/op \| old.txt \| new.txt \| change \|\n/);
    expect(stdout).toContain('| Gob | 3.066µ ± 0% | 3.070µ ± 2% | ~ (p=0.446 n=10) |');
  });

  test('CSV and JSON hold the numbers unrounded', async (t) => {
    const [old, after] = [lines('A', [1, 2, 3, 4], 'x'), lines('A', [5, 6, 7, 8], 'x')];
    const csv = await compare(t, old, after, '--format=csv');
    expect(csv.stdout.split('\n')[1]).toBe(`x,A,2.5,,,4,6.5,,,4,1.6,${2 / 70},true`);
    expect(csv.stderr).toContain('needs at least 6 samples');
    const json = await compare(t, old, after, '--format=json', '--fail-above=5%');
    expect(JSON.parse(json.stdout)).toMatchObject({
      tables: [{ unit: 'x', rows: [{ old: { median: 2.5, n: 4 }, change: { p: 2 / 70 } }] }],
      gate: { verdict: 'failed', regressions: [{ name: 'A', unit: 'x', delta: 1.6 }] },
    });
  });

  test('names stay text', async (t) => {
    const file = lines('=A|<b>,"@x"', [1]) + lines('B', [1]);
    const markdown = await compare(t, file, file, '--format=markdown');
    expect(markdown.stdout).toContain('| =A\\|\\<b\\>,"@&#8203;x" |');
    expect((await compare(t, file, file, '--format=csv')).stdout).toContain(`"'=A|<b>,""@x"""`);
  });

  test('time comes first, and packages that share a name stay apart', async (t) => {
    const go = lines('First', [1], 'x') + readFileSync('testdata/go-test.txt', 'utf8');
    const { tables } = JSON.parse((await compare(t, go, go, '--format=json')).stdout);
    expect(tables.map((table: any) => table.unit).join()).toBe(
      'sec/op,x,B/s,B/op,allocs/op,hits/op',
    );
    expect(tables[0].rows.slice(-2).map((row: any) => row.name)).toEqual([
      'example.com/codec/a:Sum-2',
      'example.com/codec/b:Sum-2',
    ]);
  });

  test('a UTF-16 file with CRLF reads the same', async (t) => {
    const saved = Buffer.from(`\ufeff${OLD.replaceAll('\n', '\r\n')}`, 'utf16le');
    expect(await compare(t, saved, NEW)).toEqual(await compare(t, OLD, NEW));
  });

  test('figures keep four digits across prefixes', () => {
    const figures = [scaled(0.99999, 'sec/op'), scaled(2048, 'B/op'), scaled(5e-10, 'sec/op')];
    expect(figures).toEqual(['1.000', '2.000Ki', '0.5000n']);
  });
});

describe('the gate', () => {
  const noisy = [10, 20, 30, 400, 500, 600];
  test.for([
    ['30% slower', around(100), around(130), 'ns/op', 1],
    ['exactly 20% slower', around(100), around(120), 'ns/op', 1],
    ['significant, but small', around(100), around(119), 'ns/op', 0],
    ['large, but not significant', noisy, noisy.map((x) => x * 1.5), 'ns/op', 0],
    ['faster', around(100), around(50), 'ns/op', 0],
    ['a rate that falls', around(100), around(70), 'req/s', 1],
    ['a rate that rises', around(100), around(200), 'MB/s', 0],
    ['a rate of errors that rises', around(1), around(50), 'errors/s', 1],
    ['a rate of timeouts that falls', around(50), around(1), 'read-timeouts/s', 0],
    ['from zero', around(0), around(16), 'B/op', 1],
    ['zero throughout', around(0), around(0), 'B/op', 0],
    ['too few samples', around(100, 3), around(900, 3), 'ns/op', 2],
    ['too few on one side', around(100), [100], 'ns/op', 2],
  ] as const)('%s', async ([, old, after, unit, code], t) => {
    const [a, b] = [lines('A', [...old], unit), lines('A', [...after], unit)];
    const result = await compare(t, a, b, '--fail-above', '20%');
    expect(result.code).toBe(code);
    expect(result.stdout).toMatch([/^Passed/m, /^Failed: .*: A /m, /^Not passed: too few/m][code]!);
    expect((await compare(t, a, b)).code).toBe(0);
  });

  test('a Unit line sets the direction', async (t) => {
    const old = `Unit score better=higher\n${lines('A', around(100), 'score')}`;
    expect((await compare(t, old, lines('A', around(50), 'score'), '--fail-above=20%')).code).toBe(
      1,
    );
  });

  test('results of a failed run do not pass', async (t) => {
    const { code, stdout } = await compare(
      t,
      OLD,
      `${NEW}--- FAIL: BenchmarkX`,
      '--fail-above=20%',
    );
    expect(code).toBe(2);
    expect(stdout).toContain('A run failed: new.txt:21: --- FAIL: BenchmarkX');
  });

  test('nor do those compared with a failed run', async (t) => {
    const { code, stdout } = await compare(t, `${OLD}FAIL`, NEW, '--fail-above=20%');
    expect([code, stdout]).toEqual([
      2,
      expect.stringContaining('old.txt is from a run that failed'),
    ]);
  });

  test('errors in a few samples, where there were none, do not pass', async (t) => {
    const [none, some] = [around(0), [...around(0, 7), 0.2, 0.3, 0.4]].map((values) =>
      lines('A', values, 'errors/req'),
    );
    const { code, stdout } = await compare(t, none!, some!, '--fail-above=20%');
    expect([code, stdout]).toEqual([2, expect.stringContaining('more samples have errors in A')]);
    expect((await compare(t, some!, some!, '--fail-above=20%')).code).toBe(0);
  });

  test('errors in a unit that only the new file has do not pass', async (t) => {
    const old = lines('A', around(100));
    const gate = async (name, errors) =>
      (await compare(t, old, old + lines(name, errors, 'errors/op'), '--fail-above=20%')).code;
    expect(await gate('A', around(5))).toBe(1);
    expect(await gate('A', [1])).toBe(2);
    expect(await gate('A', around(0))).toBe(0);
    expect(await gate('New', around(5))).toBe(0);
  });

  test.for(['db', 'cpu'])('results under different %s lines are not pooled', async (key, t) => {
    const file = (time) =>
      `${key}: a\n${lines('A', around(time))}${key}: b\n    log: ${time}\n${lines('A', around(1000))}`;
    const { code, stdout } = await compare(t, file(100), file(300), '--fail-above=20%');
    expect([code, stdout]).toEqual([
      1,
      expect.stringContaining(`more: A [${key}: a] +200.00% sec/op.`),
    ]);
  });

  test('a config line that differs between the files is not passed over unless ignored', async (t) => {
    const file = (commit) =>
      `${lines('B', around(1))}commit: ${commit}\n${lines('A', around(100))}`;
    const gate = (...flags) => compare(t, file(1), file(2), '--fail-above=20%', ...flags);
    expect(await gate()).toMatchObject({
      code: 2,
      stdout: expect.stringContaining(
        'A [commit: 1] and A [commit: 2] have different config lines',
      ),
    });
    expect((await gate('--ignore=date,commit')).code).toBe(0);
  });

  test('reports what is missing, and a different CPU', async (t) => {
    const old = `cpu: One\n${OLD}${lines('Gone', [1])}${lines('Gob', [1], 'B/op')}`;
    const { stdout } = await compare(t, old, `cpu: Two\n${NEW}${lines('Added', [1])}`);
    expect(stdout).toMatch(/The CPU differs.*One in old.txt; Two in new.txt/);
    expect(stdout).toContain(
      'Missing from old.txt: Added.\nMissing from new.txt: Gone, Gob (B/op).',
    );
  });
});

test.for([
  ['compare a b', 'no benchmark in common. a has A (sec/op); b has B (sec/op)'],
  ['compare a empty', 'empty holds no results'],
  ['compare a failed', 'because its run failed: failed:1'],
  ['compare a nowhere', 'nowhere does not exist'],
  ['compare a .', 'cannot read .'],
  ['compare a --fail-above 20%', 'give two files'],
  ['compare a a --fail-above 0.2', 'such as 20%, not "0.2"'],
  ['compare a a --format html', 'no format "html"'],
  ['comprae', 'no command "comprae"'],
])('refuses: %s', async ([args, message], t) => {
  inFolder(t, { a: lines('A', [1]), b: lines('B', [1]), empty: '', failed: 'FAIL' });
  await expect(kitBench(...args!.split(' '))).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining(message!),
  });
});

test('--help works after a command too', async () => {
  expect(await kitBench('run', '--help')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--fail-above'),
  });
});
