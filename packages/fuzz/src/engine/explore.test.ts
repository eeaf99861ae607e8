import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { serve } from '@kit/http';
import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { exploring, instrumented, rationed } from '../../test/instrumented.js';
import { sandbox } from '../../test/sandbox.js';
import { Cache } from '../guide/cache.js';
import { fuzz, fuzzHttp, verifyFake } from '../index.js';

vi.setConfig({ testTimeout: 60_000 });

test.for<[string, fc.Arbitrary<any>, string, string]>([
  ['a long word', fc.string(), `(s) => s !== 'a word of some length'`, "'a word of some length'"],
  ['a bigint', fc.bigInt(), `(n) => n - 5n !== 2n ** 70n`, `${2n ** 70n + 5n}n`],
  [
    'a day',
    fc.date(),
    `(at) => !(at.getUTCFullYear() === 2044 && at.getUTCMonth() === 6)`,
    '2044-07-01T00:00:00.000Z',
  ],
  [
    'a signature',
    fc.uint8Array(),
    `(b) => !(b[0] === 200 && b[1] === 7 && b[2] === 99)`,
    'Uint8Array(3) [ 200, 7, 99 ]',
  ],
  ['a narrow band', fc.double(), `(n) => !(n >= 3.5 && n < 3.5001)`, '3.5'],
  ['a mapped number', fc.nat().map((n) => ({ n })), `({ n }) => n !== 123456`, '{ n: 123456 }'],
  [
    'a chained number',
    fc.constant(1e9).chain((max) => fc.nat(max)),
    `(n) => n !== 123456`,
    '123456',
  ],
  [
    'a filtered word',
    fc.string().filter(Boolean),
    `async (s) => !new Set(['staff']).has(await s)`,
    "'staff'",
  ],
  [
    'draws of gen',
    fc.gen().map((gen) => [gen(fc.string), gen(fc.nat)]),
    `([s, n]) => s !== 'key' || n !== 98765`,
    '["key",98765]',
  ],
  ['an address', fc.emailAddress(), `(s) => !s.endsWith('@shop.test')`, "'a@shop.test'"],
  [
    'a missing key',
    fc.dictionary(fc.string(), fc.string(), { noNullPrototype: true }),
    `(o) => o.role !== 'root'`,
    "{ role: 'root' }",
  ],
  [
    'a pattern',
    fc.string(),
    String.raw`(s) => /[^\0-\x7f]/.test(s) || !/^ID-\d{6}$/.test(s)`,
    "'ID-000000'",
  ],
])('finds %s', async ([, arbitrary, source, input], t) => {
  const property = rationed(50_000, instrumented(source));
  const { message } = await exploring(t).fail((t) => fuzz(t, arbitrary, property));
  expect(message).toContain(`Input: ${input}\n\nThe property gave false.`);
});

test('every second case is plain, whatever the guide has learnt', async (t) => {
  const inputs = async (source: string) => {
    const [seen, property] = [[] as string[], instrumented(source)];
    const watch = rationed(401, (text: string) => void property((seen[seen.length] = text)));
    await exploring(t).fail((t) => fuzz(t, fc.string(), watch, { runs: 1 }));
    return [0, 1].map((side) => seen.filter((_, at) => at % 2 === side));
  };
  const [[guided, plain], [otherGuided, otherPlain]] = [
    await inputs(`(s) => s === 'a'`),
    await inputs(`(s) => s === 'b'`),
  ];
  expect(plain).toHaveLength(200);
  expect(plain).toEqual(otherPlain);
  expect(guided).not.toEqual(otherGuided);
});

test('fuzzHttp finds a field and a value that no example has', async (t) => {
  const handle = instrumented(`(body, query) =>
    body?.coupon === 'STAFF-ONLY' && body.count === 4321 && query.get('via') === 'kiosk' ? 500 : 200`);
  const answer = rationed(20_000, (text: string, url: string) => {
    try {
      return handle(JSON.parse(text), new URL(url).searchParams);
    } catch {
      return 400;
    }
  });
  const { url } = await serve(
    t,
    async (request: Request) =>
      new Response(null, { status: answer(await request.text(), request.url) }),
  );
  const { fail, saved } = exploring(t);
  await fail((t) =>
    fuzzHttp(t, url, {
      method: 'POST',
      path: '/',
      query: { via: 'web' },
      examples: [{ count: 1 }],
      runs: 0,
    }),
  );
  expect(saved()).toEqual([
    { query: 'via=kiosk', body: expect.stringMatching(/"count":4321.*"coupon":"STAFF-ONLY"/) },
  ]);
});

test('verifyFake finds a key that only one side treats apart', async (t) => {
  const store = instrumented(`(hidden) => {
    const keys = [];
    return { add: (key) => keys.push(key), count: () => keys.filter((key) => key !== hidden).length };
  }`);
  const calls = { add: fc.tuple(fc.string()), count: fc.tuple() };
  const real = rationed(20_000, () => store('sys.reserved'));
  const { message } = await exploring(t).fail((t) =>
    verifyFake(t, { fake: () => store(), real, calls }),
  );
  expect(message).toContain("calls:\n  add('sys.reserved')\n  count()\nThe real one gave 0");
});

describe('an endless loop', () => {
  test.for([
    `(n) => { while (n === 3); }`,
    `(n) => { for (;;) try { while (n === 3); return } catch {} }`,
    `(n) => { try { while (n === 3); } catch {} }`,
    `async (n) => { while (n === 3) await n }`,
    `function split(n, depth) { if (n === 3 && depth !== 0) for (const _ in 'ab') split(n, (depth > 0 ? depth : 99) - 1) }`,
  ])('is stopped and saved: %s', async (source, t) => {
    const { fail, saved } = sandbox(t);
    const { message } = await fail((t) => fuzz(t, fc.nat(3), instrumented(source)), {
      timeout: 1000,
    });
    expect(message).toContain('Input: 3\n\nIt did not finish in time, and was stopped.');
    expect(saved()).toEqual([3]);
  });

  test('is stopped before it has filled the memory', async (t) => {
    const hoard = instrumented(
      `() => { for (const all = []; ; ) all.push(Array(20_000).fill(0)) }`,
    );
    const { message } = await sandbox(t).fail((t) => fuzz(t, fc.constant(1), hoard));
    expect(message).toContain('Input: 1\n\nIt was filling the memory');
  });
});

describe('the cache', () => {
  test('hands the inputs of one run to the next, and a broken one is set aside', async (t) => {
    const { run, fail, root, write, printed } = exploring(t, '500ms');
    const check = instrumented(`(s) => { if (s === 'open sesame') return true }`);
    await run((t) => fuzz(t, fc.string(), check));
    expect(printed.at(-1)).toMatch(/cases \([\d,]+\/s\), \d+ edges, \d+ inputs kept, seed 1$/);

    // This property is not instrumented, so only the cache can tell it the word.
    const isShut = rationed(1000, (text: string) => text !== 'open sesame');
    const { message } = await fail((t) => fuzz(t, fc.string(), isShut));
    expect(message).toMatch(
      /Input: 'open sesame'[^]*KIT_FUZZ_TIME=500ms, and keep .*inputs-\w+\.json/,
    );

    write(`cache/${readdirSync(join(root, 'cache'))[0]}`, '{"kitFuzzCache":1,"inputs":[7]}');
    await run((t) => fuzz(t, fc.string(), check));
    expect(printed.join()).toMatch(/starts afresh.*other than draws/);
  });

  test('is bounded for each call and as a whole, and deletes only its own files', (t) => {
    const { root, write } = sandbox(t);
    write('cache/notes.json', '');
    write(`cache/inputs-${'0'.repeat(16)}.json`, new Uint8Array(64 * 2 ** 20));
    const cache = new Cache(root);
    cache.write(Array.from({ length: 3000 }, (_, n) => `${n}`.padEnd(1000)));
    expect(statSync(cache.file).size).toBeLessThanOrEqual(2 ** 20);
    expect(JSON.parse(readFileSync(cache.file, 'utf8')).inputs.at(-1)).toMatch(/^2999/);
    expect(readdirSync(join(root, 'cache')).map((name) => join(root, 'cache', name))).toEqual([
      cache.file,
      join(root, 'cache/notes.json'),
    ]);
  });
});

test('exploring says so when it reaches no instrumented code', async (t) => {
  const { run, printed } = exploring(t, '20ms');
  await run((t) => fuzz(t, fc.nat(), () => {}));
  expect(printed.at(-1)).toContain('is blind: it reached no code that guided() sees');
});
