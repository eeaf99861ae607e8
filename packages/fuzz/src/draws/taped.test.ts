import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Hints } from '../guide/hints.js';
import { Generated } from '../values/generated.js';
import { seeded } from '../values/random.js';
import { kindOf } from './anatomy.js';
import { tapeBreeder } from './breeder.js';
import { taped } from './taped.js';

const hints: Hints = {
  texts: ['@b.c@', 'A', 'é', '\ud800', '..', '/', '00', '999', ' ', 'ab', '='].map((wanted) => ({
    seen: undefined,
    wanted,
  })),
  numbers: [-1, 0, 0.5, 3, 11, 300, 2 ** 40, 2n ** 70n].map((wanted) => ({
    seen: undefined,
    wanted,
  })),
  names: ['__proto__', 'not hex'],
};

function breederOf(arbitrary: fc.Arbitrary<unknown>) {
  const guided = taped(arbitrary);
  return tapeBreeder((tape) => new Generated(guided, guided.generate(tape.asRandom, undefined)));
}

class Even extends fc.Arbitrary<number> {
  readonly #most = 50;
  generate(random: fc.Random) {
    return new fc.Value(2 * random.nextInt(0, this.#most), undefined);
  }
  canShrinkWithoutContext(_value: unknown): _value is number {
    return true;
  }
  shrink(value: number) {
    return fc.constant(value).shrink(value, 0);
  }
}

const matches = (pattern: RegExp) => (text: string) => pattern.test(text);
const tree = fc.letrec((tie) => ({
  tree: fc.oneof({ maxDepth: 2 }, fc.nat(9), fc.array(tie('tree'), { maxLength: 2 })),
})).tree;
const depthOf = (node: any): number =>
  Array.isArray(node) ? 1 + Math.max(0, ...node.map(depthOf)) : 0;

test.for<[string, fc.Arbitrary<any>, (value: any) => boolean]>([
  ['integer', fc.integer({ min: 5, max: 900 }), (n) => Number.isInteger(n) && n >= 5 && n <= 900],
  ['bigInt', fc.bigInt(-5n, 2n ** 66n), (n) => typeof n === 'bigint' && n >= -5n && n <= 2n ** 66n],
  [
    'double',
    fc.double({ min: 0, max: 1, maxExcluded: true, noNaN: true }),
    (n) => n >= 0 && n < 1 && !Object.is(n, -0),
  ],
  ['double without integers', fc.double({ noInteger: true }), (n) => !Number.isInteger(n)],
  ['float', fc.float(), (n) => Object.is(n, Math.fround(n))],
  [
    'date',
    fc.date({ min: new Date(0), max: new Date(1e6), noInvalidDate: true }),
    (at) => +at >= 0 && +at <= 1e6,
  ],
  ['string', fc.string({ minLength: 2, maxLength: 5 }), matches(/^[ -~]{2,5}$/)],
  ['binary string', fc.string({ unit: 'binary' }), (text) => text.isWellFormed()],
  [
    'long units',
    fc.string({ unit: fc.constantFrom('ab', 'c'), maxLength: 4 }),
    matches(/^(ab|c){0,4}$/),
  ],
  ['mapped units', fc.string({ unit: fc.nat(9).map(String) }), matches(/^\d*$/)],
  ['stringMatching', fc.stringMatching(/^[a-f]{2,4}-\d+$/), matches(/^[a-f]{2,4}-\d+$/)],
  [
    'emailAddress',
    fc.emailAddress(),
    matches(/^[^@.A-Z ]+(\.[^@.A-Z ]+)*@([a-z\d]([a-z\d-]*[a-z\d])?\.)+[a-z]{2,}$/),
  ],
  [
    'uuid',
    fc.uuid({ version: 4 }),
    matches(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/),
  ],
  ['ulid', fc.ulid(), matches(/^[0-7][\dA-HJKMNP-TV-Z]{25}$/)],
  [
    'ipV4',
    fc.ipV4(),
    (text) =>
      text.split('.').length === 4 &&
      text.split('.').every((part: string) => String(Number(part) & 255) === part),
  ],
  ['base64String', fc.base64String(), matches(/^([\w+/]{4})*([\w+/]{2}==|[\w+/]{3}=)?$/)],
  ['webUrl', fc.webUrl(), matches(/^https?:\/\/[a-z\d.-]+(\/[!-~]*)?$/)],
  ['json', fc.json({ maxDepth: 2 }), (text) => JSON.stringify(JSON.parse(text)) === text],
  [
    'uint8Array',
    fc.uint8Array({ max: 99, maxLength: 6 }),
    (bytes) => bytes instanceof Uint8Array && bytes.length <= 6 && bytes.every((n) => n < 100),
  ],
  [
    'array',
    fc.array(fc.nat(), { minLength: 2, maxLength: 4 }),
    ({ length }) => length >= 2 && length <= 4,
  ],
  [
    'uniqueArray',
    fc.uniqueArray(fc.nat(5), { minLength: 2 }),
    (all) => all.length >= 2 && new Set(all).size === all.length,
  ],
  [
    'record',
    fc.record({ a: fc.string(), b: fc.double() }),
    ({ a, b }) => typeof a === 'string' && typeof b === 'number',
  ],
  [
    'a lenient unmapper',
    fc.string().map((text) => text.toLowerCase(), String),
    (text) => text === text.toLowerCase(),
  ],
  ['filter', fc.string().filter((text) => !text.includes('A')), (text) => !text.includes('A')],
  [
    'chain',
    fc.nat(999).chain((n) => fc.tuple(fc.constant(n), fc.nat(n))),
    ([most, n]) => n <= most,
  ],
  ['clone', fc.clone(fc.tuple(fc.nat(), fc.string()), 2), ([a, b]) => String(a) === String(b)],
  ['gen', fc.gen(), (gen) => gen(fc.nat, 20) <= 20 && gen(fc.string, { maxLength: 2 }).length <= 2],
  ['letrec', tree, (node) => depthOf(node) <= 2],
  [
    "a user's class",
    new Even().map(
      (n) => n / 4,
      (n) => Number(n) * 4,
    ),
    (n) => Number.isInteger(n * 2) && n >= 0 && n <= 25,
  ],
])('changed and shrunk values of %s are ones that it can make', async ([, arbitrary, isValid]) => {
  const [breeder, random] = [breederOf(arbitrary), await seeded(1)];
  const recipes = new Set<string>();
  let { recipe } = breeder.make(undefined, random);
  let other = recipe;
  for (let round = 0; round < 1000; round++) {
    const next = breeder.make(breeder.change(recipe, other, hints, random), random, hints);
    const [smaller = next.candidate] = isValid(next.candidate.value)
      ? next.candidate.smaller()
      : [];
    for (const { value } of [next.candidate, smaller])
      if (typeof value !== 'function') expect(value).toSatisfy(isValid);
    if (typeof next.candidate.value === 'function')
      expect(next.candidate.value.values()).toHaveLength(2);
    [other, recipe] = [recipe, next.recipe];
    recipes.add(JSON.stringify(breeder.store(recipe)));
  }
  expect(recipes.size).toBeGreaterThan(20);
});

test('a stored recipe makes its value again', async () => {
  const parts = [
    fc.jsonValue(),
    fc.bigInt(),
    fc.double(),
    fc.uint8Array(),
    fc.emailAddress(),
    fc.string({ unit: 'binary' }),
  ];
  const [breeder, random] = [breederOf(fc.tuple(...parts)), await seeded(1)];
  for (let round = 0; round < 200; round++) {
    const { candidate, recipe } = breeder.make(undefined, random);
    const stored = JSON.parse(JSON.stringify(breeder.store(recipe)));
    expect(fc.stringify(breeder.make(breeder.revive(stored), random).candidate.value)).toBe(
      fc.stringify(candidate.value),
    );
  }
});

test('any JSON is refused as a recipe, or makes a valid value', async () => {
  const [breeder, random] = [breederOf(fc.array(fc.nat(99), { maxLength: 3 })), await seeded(1)];
  const { recipe } = fc.letrec((tie) => ({
    recipe: fc.oneof(
      fc.tuple(
        fc.constantFrom('number', 'bigint', 'text', 'double'),
        fc.oneof(fc.integer().map(String), fc.constant('-0'), fc.jsonValue()),
      ),
      fc
        .tuple(fc.constantFrom('group', 'list'), fc.array(tie('recipe'), { maxLength: 4 }))
        .map(([kind, items]) => [kind, ...items]),
    ),
  }));
  for (const stored of await Promise.resolve(fc.sample(recipe, { seed: 1, numRuns: 500 }))) {
    let revived;
    try {
      revived = breeder.revive(stored);
    } catch (error) {
      expect(String(error)).toContain('other than draws');
      continue;
    }
    expect(JSON.stringify(breeder.make(revived, random).candidate.value)).toMatch(
      /^\[(\d\d?,?){0,3}\]$/,
    );
  }
});

test('the private fields of this fast-check are recognised, and nothing of it is changed', async () => {
  const text = fc.string();
  const all = [
    text,
    fc.array(text),
    fc.tuple(text),
    fc.oneof(text),
    text.chain(() => text),
    fc.gen(),
    text.filter(Boolean),
  ];
  const describe = () =>
    all
      .flatMap((each) => [each, Object.getPrototypeOf(each)])
      .map((each) => Object.getOwnPropertyDescriptors(each));
  const before = describe();
  breederOf(fc.tuple(...all)).make(undefined, await seeded(1));
  expect(all.map(kindOf)).toEqual(['map', 'array', 'tuple', 'oneof', 'chain', 'gen', 'wrapper']);
  expect(describe()).toEqual(before);
});
