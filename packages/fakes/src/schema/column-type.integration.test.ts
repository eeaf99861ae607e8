import { database } from '@kit/db';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from './column-type.js';

const around = (middle: fc.Arbitrary<string>, ...edges: string[]) =>
  fc
    .tuple(fc.constantFrom('', '', ...edges), middle, fc.constantFrom('', '', ...edges))
    .map((parts) => parts.join(''));
const digits = fc
  .oneof(fc.bigInt(-(2n ** 64n), 2n ** 64n), fc.integer({ min: -40_000, max: 40_000 }))
  .map(String);
const integers = fc.oneof(around(digits, ' ', '+', '\n', '.', 'e'), fc.double(), fc.integer());
const groups = fc.array(fc.constantFrom('00aF', '00aF', '00aF-', '1234-'), {
  minLength: 7,
  maxLength: 7,
});
const uuids = around(
  groups.map((parts) => `${parts.join('')}abcd`),
  '{',
  '}',
  '-',
  ' ',
);

test.for([
  ['smallint', integers],
  ['bigint', integers],
  ['uuid', uuids],
] as const)('a %s is read as Postgres reads it', async ([type, values], t) => {
  const db = await database(t, { isolation: 'reset' });
  const seen = new Set();
  for (const value of fc.sample<unknown>(values, { seed: 4, numRuns: 200 })) {
    const real = await db.query(`select $1::${type}::text as value`, [value]).then(
      ({ rows }) => rows[0]!.value,
      (error) => error.code,
    );
    const fake = await (async () => String(parse(type, value, 'a')))().catch((error) => error.code);
    // Postgres names whichever fault it meets first.
    const kind = (outcome: string) =>
      outcome.replace(/^22003$/, /^\s*[+-]?\d+\s*$/.test(String(value)) ? '22003' : '22P02');
    expect(fake, String(value)).toBe(kind(real));
    seen.add(real === '22P02');
  }
  expect(seen.size).toBe(2);
});
