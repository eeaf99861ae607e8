import { runInThisContext } from 'node:vm';
import { compare } from '@kit/core/value';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAst } from 'vitest/node';
import { instrumented } from '../../test/instrumented.js';
import { hintsOf } from '../guide/hints.js';
import { currentTrace } from '../trace/trace.js';
import { seeded } from '../values/random.js';
import { instrument } from './instrument.js';

test.for([
  `() => { let a; return [a?.b.includes('x'), a?.b[a].c, a?.[a]?.has(1), a?.b?.(), (a?.b)?.c] }`,
  `() => { const o = { n: 1, get(k) { return this[k] } }, k = 'get'; return [o.get('n'), o[k]('n'), o?.get('n'), o.get?.('n')] }`,
  `() => { const o = { a: 1 }, k = 'a'; o[k]++; [o[k]] = [o[k] + 1]; o[k] ??= 0; const n = o.a; delete o?.[k]; return [n, o] }`,
  `() => { class A { has(n) { return n } } class B extends A { #p; constructor() { super() } has(n) { return #p in this && super.has(n) } } return new B().has(2) }`,
  `function () { 'use strict'\n return this === undefined }`,
  `() => { let n = 0; a: for (;;) for (const x of [1]) if (++n > 2) break a; else continue a; do n++; while (n < 5); for (; n++ < 9;); return n }`,
  `() => { const seen = []; for (const n of [1, 2, 3]) switch(n){case(1):seen.push(1);default:seen.push(0);break;case"2":case 3:} return seen }`,
  `() => {return"a"===typeof undeclared||"é😀"in{}?0:!(0,1)}`,
  `() => [...(function* () { if ((yield 1) === (yield 2)) yield 3 })()]`,
  `() => { const f = () => ({}), g = (a = () => {}) => a.name; return [f(), f.name, g(), String.raw\`\${1 < 2}\`] }`,
  `() => { try { null.a } catch { return ['\\u2028' === '\\u2028', 1n < 2n, 1e999 > 0, /a/ === /a/] } }`,
  `() => { const a = [4]; return 8/a?.[0] }`,
  `() => { const K = { A: class { n = 1 } }, k = 'A'; return new K[k]().n }`,
  `() => { const get = () => ({ A: class { n = 1 } }), o = { m: get() }, k = 'A'; return new o.m[k]().n }`,
])('code does what it did, on the same lines: %s', (source) => {
  expect(instrumented(source)()).toEqual(runInThisContext(`(${source})`)());
  const code = `(${source})`;
  expect(instrument(code, parseAst(code), 'a').toString().split('\n')).toHaveLength(
    code.split('\n').length,
  );
});

test('values with hidden state are told apart as they are without hooks', () => {
  const [Shown, Hidden] = instrumented(`(() => {
    const state = new WeakMap();
    return [
      class { #n; constructor(n) { this.#n = n } get n() { return this.#n } },
      class { constructor(n) { state.set(this, n) } read() { return state.get(this) } },
    ];
  })()`);
  expect(compare(new Shown(1), new Shown(1))).toBe('same');
  expect(compare(new Shown(1), new Shown(2))).toBe('different');
  expect(compare(new Hidden(1), new Hidden(2))).not.toBe('same');
});

test('any expression gives the same value, and evaluates its parts in the same order', () => {
  const { expression } = fc.letrec<{ expression: string }>((tie) => {
    const part = tie('expression');
    const forms = [
      '(A)&&(B)',
      '(A)??(B)',
      '!(A)||(B)',
      '(A)===(B)',
      '(A)<(B)',
      '(A)?(B):0',
      '(A)?.[B]',
      '(A)?.a[B]',
      '(A)?.a.includes(B)',
      '(A).has(B)',
      '(A)in Object(B)',
      '(()=>(A))(B)',
      'A,B',
      'typeof(A)=="string"&&(B)',
    ];
    const leaf = fc
      .constantFrom('0', '"a"', 'null', 'undefined', '{a:"a"}', 'new Set("a")')
      .chain((value) => fc.constantFrom(`(${value})`, `log(${value})`));
    const form = fc
      .tuple(fc.constantFrom(...forms), part, part)
      .map(([text, A, B]) => text.replace(/[AB]/g, (name) => (name === 'A' ? A : B)));
    return { expression: fc.oneof({ maxDepth: 4 }, leaf, form, form) };
  });
  const outcome = (action: any) => {
    const logged: unknown[] = [];
    try {
      return { value: action((value: unknown) => (logged.push(value), value)), logged };
    } catch (error) {
      return { error: (error as Error).name, logged };
    }
  };
  fc.assert(
    fc.property(expression, (text) => {
      const source = `(log) => (${text})`;
      expect(outcome(instrumented(source))).toEqual(outcome(runInThisContext(source)));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('hints come from comparisons, switches, look-ups and searches, and run no code of the operands', async () => {
  const touch = () => expect.unreachable();
  const odd = [
    new Proxy({}, { get: touch, ownKeys: touch, getPrototypeOf: touch }),
    Object.defineProperty([], 0, { get: touch }),
  ];
  const check = instrumented(`(text, n, odd) => {
    switch (text) { case 'case': }
    for (const each of odd) each === text, new Set().has(each);
    return [n > 7n, text.endsWith('end'), { key: 1 }[text], new Map([['entry', 1]]).get(text), /^fixed$/.test(text), text.field ? 1 : 0];
  }`);
  const trace = currentTrace()!;
  trace.begin(Infinity);
  check('x', 1, odd);
  trace.end();
  const { texts, numbers, names } = hintsOf(trace.sightings(), await seeded(1));
  expect(texts).toEqual(
    expect.arrayContaining(
      ['case', 'end', 'key', 'entry', 'fixed'].map((wanted) => ({ seen: 'x', wanted })),
    ),
  );
  expect(numbers).toEqual([{ seen: 1, wanted: 7n }]);
  expect(names).toContain('field');
});
