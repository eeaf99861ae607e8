import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseResults } from './parse.js';
import { readResults } from './read.js';
import { baseUnit } from './units.js';
import { configLines, goName, resultLine } from './write.js';

const fixture = (name: string) =>
  readResults(fileURLToPath(new URL(`../../testdata/${name}`, import.meta.url)));

test('results that a release stored still open whole', () => {
  const { measurements, config, failure } = fixture('format-1/results.txt');
  expect(measurements.map(({ name, value, unit }) => `${name} ${value} ${unit}`)).toEqual([
    'Users/findById 0.00018125 sec/op',
    'Users/findById 21480 B/op',
    'Users/create-8 0.0009 sec/op',
    'Users/create-8 0 B/op',
    'Load/health 0.0015 p50-sec',
    'Load/health 0.004 p99-sec',
    'Load/health 99.5 req/s',
    'Load/health 0.005 errors/req',
  ]);
  expect(new Set(measurements.map(({ config }) => config.get('pkg')))).toEqual(
    new Set(['@example/users']),
  );
  expect(config.get('cpu')).toEqual(new Set(['Intel(R) Xeon(R) Processor']));
  expect(failure).toMatch(/results.txt:9: --- FAIL: BenchmarkBroken$/);
});

test('reads the output of go test, with prints between a name and its figures', () => {
  const { measurements, failure } = fixture('go-test.txt');
  const values = (name: string, unit: string) =>
    measurements.filter((m) => m.name === name && m.unit === unit).map(({ value }) => value);
  expect(values('Chatty-2', 'hits/op')).toEqual([3, 3, 3, 3]);
  expect(values('Encode/size=10-2', 'B/s')[0]).toBeCloseTo(140_280_000);
  expect(values('Sum-2', 'B/op')).toEqual([31, 31, 31, 31, 112, 112, 112, 112]);
  expect([measurements.length, failure]).toEqual([72, undefined]);
});

test('passes over prose, verbose names and colours', () => {
  const text =
    'Benchmarking 3 things\nBenchmark 2 of 3\nBenchmarkA\n\x1b[1mBenchmarkA 1 2 x\x1b[0m';
  expect(parseResults(text, 'f').measurements).toEqual([
    { config: new Map(), name: 'A', unit: 'x', value: 2 },
  ]);
});

test.for([
  '100 1,5 ns/op',
  '100 15',
  '100',
  '100 NaN ns/op',
  '1,000 5 ns/op',
  '1 1e999 x',
  '1 2 3',
])('refuses the figures "%s", with the line', (figures) => {
  const text = `BenchmarkA 1 2 ns/op\nBenchmarkA ${figures}\nBenchmarkA 1 2 ns/op`;
  expect(() => parseResults(text, 'old.txt')).toThrow('old.txt:2: cannot read the figures of A');
});

test.for(['BenchmarkA-2 \t--- FAIL: BenchmarkA-2', 'FAIL\tpkg\t1s', 'panic: no'])(
  'sees a failure in %j',
  (line) => expect(parseResults(line, 'f').failure).toMatch(/^f:1: /),
);

test('units lose their prefix, and only that', () => {
  const units = ['ns/op', 'p99-ns', 'MB/s', 'conns/op', 'ops/ns', 'B/op'];
  const expected = ['sec/op', 'p99-sec', 'B/s', 'conns/op', 'ops/ns', 'B/op'];
  expect(units.map((unit) => baseUnit(unit).unit)).toEqual(expected);
});

test('what is written is read back', () => {
  const names = fc.string({ unit: 'grapheme-ascii' }).map((rest) => goName(`a\n${rest}`));
  fc.assert(
    fc.property(names, fc.double({ min: 1e-9, max: 1e30, noNaN: true }), (name, value) => {
      const line = resultLine(name, 1, { x: value });
      expect(line).toMatch(/^BenchmarkA\S*\t1\t[\d.]+ x\n$/);
      const [read] = parseResults(configLines() + line, 'f').measurements;
      expect([read!.name, read!.config.get('pkg')]).toEqual([name, '@kit/bench']);
      expect(read!.value / value).toBeCloseTo(1, 5);
    }),
    { seed: 1 },
  );
});

test('any text gives finite values, or an error with its line', () => {
  const word = fc.constantFrom(
    ...[
      'BenchmarkA',
      'Unit',
      'better=higher',
      'pkg:',
      'ns/op',
      '1',
      '-.5',
      '1e999',
      '\n',
      '\r',
      '',
    ],
  );
  fc.assert(
    fc.property(fc.array(word, { maxLength: 30, size: 'max' }), (words) => {
      try {
        return parseResults(words.join(' '), 'f').measurements.every((m) => isFinite(m.value));
      } catch (error) {
        return /^f:\d+: /.test((error as Error).message);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
