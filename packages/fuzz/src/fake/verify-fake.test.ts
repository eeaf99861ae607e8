import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { CORPUS, sandbox } from '../../test/sandbox.js';
import { verifyFake } from '../index.js';

function stack() {
  const items: number[] = [];
  return { push: (n: number) => void items.push(n), pop: () => items.pop(), all: () => items };
}
const calls = { push: fc.tuple(fc.nat()), pop: fc.tuple(), all: fc.tuple() };
const raise = (error: Error) => () => Promise.reject(error);
const coded = (message: string, code: string) => Object.assign(new Error(message), { code });

test('shrinks a disagreement to the fewest calls', async (t) => {
  const queue = () => {
    const real = stack();
    return { ...real, pop: () => real.all().shift() };
  };
  const { message } = await sandbox(t).fail((t) =>
    verifyFake(t, { fake: queue, real: stack, calls }),
  );
  expect(message).toMatch(
    /calls:\n {2}push\([01]\)\n {2}push\([01]\)\n {2}pop\(\)\nThe real one gave [01]\nThe fake gave [01]\n/,
  );
});

class Entity {
  id = 1;
}
class Missing extends Error {}

test.for<[string, () => unknown, () => unknown, boolean]>([
  ['an entity and a row', () => new Entity(), async () => ({ id: 1 }), true],
  ['one SQLSTATE', raise(coded('a', '23505')), raise(coded('b', '23505')), true],
  ['two SQLSTATEs', raise(coded('a', '23505')), raise(coded('a', '23503')), false],
  ['two classes of error', raise(new Missing('a')), raise(new Error('a')), false],
  ['two messages', raise(new Error('a')), raise(new Error('b')), false],
  ['an error thrown and returned', raise(new Error('a')), () => new Error('a'), false],
  ['null and undefined', () => null, () => undefined, false],
  ['a number and its text', () => ({ n: 1 }), () => ({ n: '1' }), false],
  ['two dates', () => [new Date(1)], () => [new Date(2)], false],
  ['two maps', () => new Map([[1, new Set([1])]]), () => new Map([[1, new Set([2])]]), false],
  ['two URLs', () => new URL('a:a'), () => new URL('a:b'), false],
])('compares %s', async ([, fake, real, isSame], t) => {
  const side = (get: () => unknown) => () => ({
    get: (really: boolean) => (really ? get() : 'idle'),
  });
  const options = {
    fake: side(fake),
    real: side(real),
    calls: { get: fc.tuple(fc.boolean()) },
    runs: 10,
  };
  const outcome = await sandbox(t)
    .run((t) => verifyFake(t, options))
    .catch((error) => error.message);
  expect(outcome).toEqual(isSame ? undefined : expect.stringContaining('disagree'));
});

test('normalize hides what may differ, and each side has its own arguments', async (t) => {
  const side = (at: number) => () => ({ save: (row: { n: number }) => [{ n: row.n++, at }] });
  const options = {
    fake: side(1),
    real: side(2),
    calls: { save: fc.tuple(fc.record({ n: fc.nat() })) },
  };
  const { run, fail } = sandbox(t);
  await run((t) =>
    verifyFake(t, { ...options, normalize: (value, key) => (key === 'at' ? 0 : value) }),
  );
  expect((await fail((t) => verifyFake(t, options))).message).toContain('at: 2');
});

const shared = stack();
const both = (subject: () => object) => ({ fake: subject, real: subject });

test.for<[string, object]>([
  ['real() failed: down', { real: raise(new Error('down')) }],
  ['fake() must give an object', { fake: () => {} }],
  ['the same object', both(() => shared)],
  ['no method peek', { calls: { peek: fc.tuple() } }],
  ['Wrap it in fc.tuple()', { calls: { push: fc.nat() } }],
  ['at least one method', { calls: {} }],
  ['a function as fake', { fake: shared }],
  ['Every call of pop threw', both(() => ({ ...stack(), pop: raise(new Error('no')) }))],
  [
    'Every call of pop threw',
    { ...both(() => ({ ...stack(), pop: raise(new Error('no')) })), runs: 3 },
  ],
  ['No sequence called', { runs: 1, maxCalls: 1 }],
  [
    'normalize turns a string',
    { normalize: (value: unknown) => (value instanceof Date ? 0 : undefined) },
  ],
  ['normalize turns a string', { normalize: () => 'same' }],
  [
    'Have normalize keep its result',
    { normalize: (value: unknown) => (Array.isArray(value) ? null : value) },
  ],
  ['Every call of push gave undefined', { calls: { push: calls.push } }],
  ...[
    ...[undefined, null, false, -1, [], { rows: [], total: 0 }].map((nothing) => () => nothing),
    (page: number) => ({ rows: [], page, limit: 20 }),
    (id: number) => (id % 2 === 0 ? null : raise(new Error('odd'))()),
    (id: number) => (id % 2 === 0 ? undefined : raise(new Error('odd'))()),
  ].map((find): [string, object] => [
    'Every call of find gave',
    { ...both(() => ({ ...stack(), find })), calls: { ...calls, find: calls.push } },
  ]),
  ['does not show all', both(() => ({ ...stack(), pop: () => new WeakMap() }))],
])('fails with "%s", and blames no input', async ([problem, options], t) => {
  const { fail, saved } = sandbox(t);
  const { message } = await fail((t) =>
    verifyFake(t, { ...both(stack), calls, ...options } as any),
  );
  expect(message).toContain(problem);
  expect(saved()).toEqual([]);
});

test('a write passes once a read depends on it, and a method with nothing to show gets a note', async (t) => {
  const { run, printed } = sandbox(t);
  const side = () => ({ ...stack(), flush() {} });
  await run((t) =>
    verifyFake(t, { fake: side, real: side, calls: { ...calls, flush: fc.tuple() } }),
  );
  expect(printed).toEqual([
    expect.stringMatching(/Every call of flush gave undefined.*not tested/),
  ]);
});

test.for([[['add']], [['add', 'require']]])(
  'methods that give nothing pass if earlier calls decide whether they throw: %j',
  async ([methods], t) => {
    const side = () => {
      const ids = new Set<number>();
      return {
        add: (id: number) => (ids.has(id) ? raise(new Error('taken'))() : void ids.add(id)),
        require: (id: number) => (ids.has(id) ? undefined : raise(new Missing('none'))()),
      };
    };
    const calls = Object.fromEntries(methods.map((method) => [method, fc.tuple(fc.nat(3))]));
    const { run, printed } = sandbox(t);
    await run((t) => verifyFake(t, { ...both(side), calls }));
    expect(printed).toEqual([]);
  },
);

test('a look-up that always finds the same seeded row passes', async (t) => {
  const side = () => ({ find: () => ({ name: 'admin', tags: [] }) });
  const { run, printed } = sandbox(t);
  await run((t) => verifyFake(t, { ...both(side), calls: { find: calls.push } }));
  expect(printed).toEqual([]);
});

function counter(keep: (row: { n: number }) => { n: number }) {
  let kept = { n: 0 };
  return { save: (row: { n: number }) => (kept = keep(row)).n, bump: () => ++kept.n };
}
const refuse = (row: { n: number }) => (row.n > 0 ? row : expect.fail('zero'));

test.for<[string, () => object, RegExp]>([
  [
    'changes its argument',
    () => counter((row) => ({ n: row.n++ })),
    /left its arguments as \[ { n: 0 } \]\nThe fake left them as \[ { n: 1 } \]/,
  ],
  [
    'keeps its argument',
    () => counter((row) => row),
    /bump\(\)\nThe real one left the arguments of call 1 as/,
  ],
])('finds a fake that %s', async ([, fake, problem], t) => {
  const calls = {
    save: fc.tuple(fc.record({ n: fc.nat() }, { noNullPrototype: true })),
    bump: fc.tuple(),
  };
  const real = () => counter((row) => ({ ...row }));
  expect((await sandbox(t).fail((t) => verifyFake(t, { fake, real, calls }))).message).toMatch(
    problem,
  );
});

test('finds a fake that throws where the real one rejects', async (t) => {
  const sides = {
    fake: () => ({ refuse }),
    real: () => ({ refuse: async (row: { n: number }) => refuse(row) }),
  };
  const calls = { refuse: fc.tuple(fc.record({ n: fc.nat(3) })) };
  const normalize = (value: unknown) => (value instanceof Error ? value.message : value);
  const { message } = await sandbox(t).fail((t) => verifyFake(t, { ...sides, calls, normalize }));
  expect(message).toContain("The real one rejected with 'zero'\nThe fake threw 'zero'");
});

test('refuses a saved value that is no sequence', async (t) => {
  const { fail, write } = sandbox(t);
  write(`${CORPUS}/a.json`, '{"kitFuzz": 1, "value": [1]}');
  const { message } = await fail((t) => verifyFake(t, { fake: stack, real: stack, calls }));
  expect(message).toContain('a.json: it is not a list of calls');
});
