import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test, vi } from 'vitest';
import { inFolder, kitBench } from '../../test/cli.js';
import { readResults } from '../format/read.js';

vi.setConfig({ testTimeout: 120_000 });

const project = (name: string) =>
  fileURLToPath(new URL(`../../testdata/project/${name}`, import.meta.url));
const run = (...args: string[]) => kitBench('run', '--time=20ms', '--count=2', ...args);
const api = new URL('../../dist/index.js', import.meta.url).href;

test('each sample has a process of its own, in rounds, inside the global set-up', async (t) => {
  inFolder(t);
  vi.stubEnv('BENCH_LOG', 'log');
  t.onTestFinished(() => void vi.unstubAllEnvs());
  const result = await run(project('order.bench.ts'), '--filter=array|buffer', '--out=to/new.txt');
  expect(result).toMatchObject({ code: 0, stdout: '' });
  expect(result.stderr).toMatch(/Round 2 of 2[^]*sec\/op/);

  const log = readFileSync('log', 'utf8');
  expect(log.replace(/ shared \d+/g, '')).toBe('up\narray\nbuffer\nbuffer\narray\ndown\n');
  expect(new Set(log.match(/\d+/g)).size).toBe(4);
  const bytes = readResults('to/new.txt').measurements.filter(({ unit }) => unit === 'B/op');
  expect(bytes).toHaveLength(4);
  for (const { name, value } of bytes) {
    expect(value / (name === 'Array' ? 8000 : 100_000), name).toBeGreaterThan(0.9);
  }
});

test('a benchmark that throws, exits, stalls or leaks a rejection fails the run', async () => {
  const { code, stdout, stderr } = await run(project('broken.bench.ts'));
  expect(code).toBe(1);
  expect(stdout.match(/^BenchmarkFine\t\d+\t[\d.]+ ns\/op\t\d+ B\/op$/gm)).toHaveLength(2);
  expect(stdout.match(/(?<=--- FAIL: Benchmark).*/g)?.join()).toBe('Throws,Exits,Stalls,Floats');
  expect(stderr).toMatch(/Error: boom\n +at .*broken.bench.ts:5:9\)\nExits failed/);
  expect(stderr).toContain('Stalls failed:\n  The process ended early: a promise never settled');
});

test.for(['module', 'commonjs'])('in a %s project, the code is what tsc emits', async (type, t) => {
  inFolder(t, {
    'package.json': JSON.stringify({ type }),
    'base.json':
      '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
    'tsconfig.json':
      '{ "extends": "./base.json", "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
    'old.cts': `export * from './older.cjs';`,
    'older.cts': 'export const three = () => { const get = () => 3; return get; };',
    'plain.js': 'export const two = 2;',
    'prices.ts': `export class Prices {} export interface Log {} export const enum Size { Big = 77 }
      export const make = () => { const add = (a: number) => a + Size.Big; return add; };`,
    'a.bench.ts': `import assert from 'node:assert';
      import { benchmark } from '${fileURLToPath(api)}';
      import * as prices from './prices.js';
      import { Log, Prices, Size } from '@/prices';
      import { two } from './plain';
      import { three } from './old.cjs';
      const types: unknown[] = [];
      Object.assign(Reflect, { metadata: (_key: string, value: unknown[]) => () => void types.push(...value) });
      @(() => {}) class Cart { constructor(a: Prices, b: Log, c: Size) {} }
      export const globalSetup = () => void (process.env.SHARED = 'yes');
      benchmark('Emit/' + typeof require, () => {
        assert.deepStrictEqual([types, two, process.env.SHARED], [[Prices, Object, Number], 2, 'yes']);
        assert.match(String(prices.make), /const add = \\(a\\) => a \\+ 77/);
        assert.match(String(three), /const get = \\(\\) => 3/);
        assert.match(import.meta.url, /a.bench.ts$/);
        return () => 1;
      });`,
    'other.bench.ts': `import { bench } from 'vitest'; bench('a', () => {});`,
  });
  const { code, stdout, stderr } = await run('--count=1');
  expect(code, stderr).toBe(0);
  expect(stdout).toContain(type === 'module' ? 'Emit/undefined' : 'Emit/function');
  expect(stderr).toContain('other.bench.ts is for "vitest bench", and is left alone.');
});

test.for([
  ['a.bench.ts:2: Expression expected', { 'a.bench.ts': '\nconst a = ;' }],
  ['gone.json', { 'a.bench.ts': '', 'tsconfig.json': '{ "extends": "./gone.json" }' }],
] as const)('what cannot be compiled fails: %s', async ([message, files], t) => {
  inFolder(t, files);
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});

test('B/op of a slow operation is near what it allocates', async (t) => {
  inFolder(t, {
    'a.bench.mjs': `import { benchmark } from '${api}';
      const wait = () => new Promise((done) => setTimeout(done, 20));
      benchmark('Slow', () => () => wait().then(() => new Array(200).fill(0.5)));`,
  });
  const { stdout } = await run('--count=3', '--time=100ms');
  const bytes = stdout.match(/\d+(?= B\/op)/g)!.map(Number);
  expect(
    bytes.map((each) => each > 1600 && each < 6000),
    String(bytes),
  ).toEqual([true, true, true]);
});

test('a file that hangs is stopped', async (t) => {
  inFolder(t, { 'a.bench.mjs': 'for (;;);' });
  const { code, stderr } = await run('--timeout=500ms');
  expect(code).toBe(1);
  expect(stderr).toContain('a.bench.mjs failed:\n  No result after 0.5 s');
});

test.for([
  [[], '', 'declares no benchmark'],
  [[], '\nbench("a", f)', 'every file is for "vitest bench"'],
  [[], 'benchmark("a b", f); benchmark("A_b", f)', 'already has a A_b'],
  [['--filter=z'], 'benchmark("A", f)', '--filter z matches none of: A'],
  [['--filter=('], '', 'Invalid regular expression'],
  [['--count=0'], '', 'from 1 to 10000'],
  [['--time=soon'], '', "--time is 'soon'"],
  [['--out=a.bench.mjs'], '', 'holds something other than results'],
  [['nowhere'], '', 'nowhere does not exist'],
] as const)('refuses %j with %j', async ([args, code, message], t) => {
  inFolder(t, { 'a.bench.mjs': `import { benchmark } from '${api}'; const f = () => f; ${code}` });
  await expect(run(...args)).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining(message),
  });
});

test('a folder with no benchmarks is an error', async (t) => {
  inFolder(t);
  await expect(run()).rejects.toThrow('no *.bench.ts file in this folder');
});
