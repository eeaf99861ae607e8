import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { decodeText } from '@kit/core';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { copy } from '../values/copy.js';
import { formatEntry, parseEntry } from './entry.js';

/** Shows prototypes, holes, the order of keys and cycles, which toEqual passes over. */
const exactly = (value: unknown) =>
  inspect(value, { depth: 12, maxArrayLength: null, maxStringLength: null });
const unit = fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code));

test.for(
  Object.entries<fc.Arbitrary<unknown>>({
    anything: fc.anything({
      key: fc.oneof(fc.string(), fc.constantFrom('__proto__', '$ref', '$$', 'toJSON', '1')),
      withBigInt: true,
      withBoxedValues: true,
      withDate: true,
      withMap: true,
      withNullPrototype: true,
      withObjectString: true,
      withSet: true,
      withSparseArray: true,
      withTypedArray: true,
      stringUnit: 'binary',
    }),
    numbers: fc.tuple(fc.double(), fc.float(), fc.falsy({ withBigInt: true }), fc.date()),
    'typed arrays': fc.tuple(
      fc.bigInt64Array(),
      fc.bigUint64Array(),
      fc.float32Array(),
      fc.uint8Array().map((a) => Buffer.from(a)),
    ),
    'huge sparse arrays': fc
      .sparseArray(fc.object())
      .map((items) => Object.assign(Array(2 ** 31), items)),
    'long runs': fc
      .array(fc.tuple(unit, fc.nat(120)))
      .map((runs) => runs.map(([u, n]) => u.repeat(n)).join('')),
    clones: fc.clone(fc.array(fc.nat()), 2),
    graphs: fc.entityGraph(
      { node: { id: fc.nat() } },
      { node: { next: { arity: '0-1', type: 'node' } } },
    ),
  }),
)('%s survive the trip, and the copy', ([, arbitrary]) => {
  const property = fc.property(arbitrary, (value) => {
    const text = formatEntry(value);
    expect(text).toMatch(/^[\n -~]*$/);
    expect(exactly(parseEntry(text))).toBe(exactly(value));
    expect(formatEntry(copy(value))).toBe(text);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

// testdata/format-1.json is what users have stored. Never update it: every release must read it.
test('format 1 still opens, however it was saved', () => {
  const shared: any = { $ref: 'a key' };
  shared.self = shared;
  const value = [
    [null, true, 1.5, 'é\ud800', undefined, -0, NaN, -Infinity, 2n ** 64n, `<${'a'.repeat(300)}>`],
    [new Date(0), new Date(NaN), new Map([[1, new Set([2])]]), Object(1), Buffer.of(255)],
    [Float64Array.of(-0), BigInt64Array.of(-1n), Object.assign(Array(3), { 1: 'b' })],
    [Object.assign(Object.create(null), { b: 1, a: 2 }), shared, shared],
  ];
  const text = readFileSync(new URL('../../testdata/format-1.json', import.meta.url), 'utf8');
  const windows = Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');

  for (const form of [text, decodeText(windows, 'entry')]) {
    const read: any = parseEntry(form);
    expect(exactly(read)).toBe(exactly(value));
    expect(read[3][1]).toBe(read[3][2]);
  }
});

test.for([
  '{"$function": "process.exit()"}',
  '{"$constructor": []}',
  '{"$ref": 0}',
  '{"$bigint": ""}',
  '{"$date": "soon"}',
  '{"$map": [1]}',
  '{"$Uint8Array": [256]}',
  '{"$boxed": null}',
  '{"$text": [["a", 4000000000]]}',
  '{"$set": [], "b": 1}',
  '{"$Buffer": "f"}',
])('the value %s is refused', (value) => {
  expect(() => parseEntry(`{"kitFuzz": 1, "value": ${value}}`)).toThrow(/tag|key|million/);
});

test('other formats, and deep values, are refused', () => {
  const deep = '['.repeat(2000) + ']'.repeat(2000);
  expect(() => parseEntry('{"kitFuzz": 2, "value": 1}')).toThrow('it has format 2');
  expect(() => parseEntry('{"kitFuzz": 1}')).toThrow('must have the form');
  expect(() => parseEntry(`{"kitFuzz": 1, "value": ${deep}}`)).toThrow('over 500 levels');
  expect(() => formatEntry(JSON.parse(deep))).toThrow('over 500 levels');
  expect(() => formatEntry({ [Symbol()]: 1 })).toThrow('a symbol as a key');
});

test('__proto__ stays a key', () => {
  const value: any = parseEntry('{"kitFuzz": 1, "value": {"__proto__": {"admin": true}}}');
  expect([value.admin, Object.keys(value)]).toEqual([undefined, ['__proto__']]);
});
