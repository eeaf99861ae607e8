import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shortCircuitIn } from './branches.js';

const text = fc.string({ unit: fc.constantFrom(...`()[]{};"'\`\\/*&|?= a`) });
const { argument } = fc.letrec<{ argument: string }>((tie) => ({
  argument: fc.oneof(
    text.map((each) => JSON.stringify(each)),
    fc.constantFrom('a.b ?? 1', 'f() || g()', '/* ) */ 1', '`(${a}`', '() => { a.b && c; }'),
    fc.array(tie('argument'), { maxLength: 2 }).map((items) => `[${items.join()}]`),
  ),
}));

test('finds an operator between calls, and none among their arguments', () => {
  fc.assert(
    fc.property(argument, argument, fc.constantFrom('&&', '||', '??'), (a, b, operator) => {
      expect(shortCircuitIn(`() => m.a(${a}).b(${b})`)).toBeUndefined();
      expect(shortCircuitIn(`() => m.a(${a}) ${operator} m.b(${b})`)).toBe(operator);
      expect(shortCircuitIn(`() => { return m.a ${operator} m.b(${b}); }`)).toBe(operator);
    }),
    { seed: 1 },
  );
});

test.for([
  '() => m.code = given.code ?? 404',
  '() => (first ?? second).run()',
  '() => { const id = given.id ?? 1; return m.find(id); }',
  '() => (_a = m.a) === null || _a === void 0 ? void 0 : _a.call(m)',
])('finds none in %s', (source) => {
  expect(shortCircuitIn(source)).toBeUndefined();
});
