import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { app } from '../../test/app.js';
import { errorOf } from '../../test/scope.js';
import { serve } from '../index.js';
import { differences, toExpectation } from './json-diff.js';

/** A function that starts a request whose response is `body`. */
async function replying(t, body, type = 'json') {
  const api = await serve(t, app);
  return () =>
    api
      .post('/reply')
      .type(type)
      .send(type === 'json' ? JSON.stringify(body) : body);
}

describe('expectJson', () => {
  const body = {
    id: 1,
    at: '1970-01-01T00:00:00.000Z',
    items: [{ n: 1, 'a b': null }],
    token: 'abc',
  };

  test.for([
    {},
    { items: [{ n: 1 }] },
    { at: new Date(0) },
    { at: /^1970/g, id: expect.any(Number) },
    { items: expect.arrayContaining([expect.objectContaining({ n: 1 })]) },
  ])('accepts subset %#', async (subset, t) => {
    const request = await replying(t, body);
    await request().expectJson(subset).expectJson(subset).expectJson(body, { exact: true });
  });

  test.for([
    [{ id: '1' }, '$.id: expected "1", got 1'],
    [{ gone: null }, '$.gone: expected null, got nothing'],
    [
      { gone: expect.not.stringContaining('a') },
      '$.gone: expected StringNotContaining("a"), got nothing',
    ],
    [{ constructor: expect.anything() }, '$.constructor: expected Anything(), got nothing'],
    [{ id: expect.any(String) }, '$.id: expected Any(String), got 1'],
    [{ id: /1/ }, '$.id: expected /1/, got 1'],
    [{ id: {} }, '$.id: expected {}, got 1'],
    [{ items: {} }, '$.items: expected {}, got [{'],
    [{ items: [] }, '$.items[0]: expected nothing, got {"n":1'],
    [{ items: [{ 'a b': 0 }] }, '$.items[0]["a b"]: expected 0, got null'],
    [{ token: 'xyz' }, '$.token: expected a masked string, got a masked string'],
    [{ token: /^b/ }, '$.token: expected /^b/, got a masked string'],
    [{ token: expect.any(Number) }, '$.token: expected Any(Number), got'],
    [{ token: true }, '$.token: expected true, got'],
    [{ token: '' }, '$.token: expected "", got'],
    [{ items: [{ n: 1, token: 'x' }] }, '$.items[0].token: expected a masked string'],
    [{ id: { password: 'hidden' } }, '$.id: expected {"password":"***"}, got 1'],
    [{ id: [/a/, expect.anything()] }, '$.id: expected ["</a/>","<Anything()>"], got 1'],
    [{ id: 'x'.repeat(198) }, 'x", got 1'],
    [{ id: 'x'.repeat(199) }, 'x…, got 1'],
    [{ '1st': 1 }, '$["1st"]: expected 1'],
  ])('reports difference %#', async ([subset, line], t) => {
    await expect((await replying(t, body))().expectJson(subset)).rejects.toThrow(line);
  });

  test('exact names each extra key, and the error can be drawn as a diff', async (t) => {
    const request = await replying(t, { a: { b: 1, c: 2 } });
    const error = await errorOf(request().expectJson({ a: { b: 0 } }, { exact: true }));
    expect(error).toMatchObject({
      expected: '$.a.b: 0\n$.a.c: nothing',
      actual: '$.a.b: 1\n$.a.c: 2',
    });
  });

  test('a long list of differences is cut', async (t) => {
    const request = await replying(t, Array(30).fill(0));
    const { message, actual } = await errorOf(request().expectJson([]));
    expect(message).toContain('$[19]: expected nothing, got 0\n  and 10 more\n');
    expect(actual.split('\n')).toHaveLength(20);
    await expect(request().expectJson(Array(10).fill(0))).rejects.toThrow(
      /The JSON differs:\n {2}\$\[10\][^]*\$\[29\].*\nResponse/,
    );
  });

  test('-0 is 0, as JSON writes it', async (t) => {
    await (await replying(t, [0]))().expectJson([-0]);
  });

  test('refuses what JSON cannot hold', async (t) => {
    const request = (await replying(t, {}))();
    const circular: any = {};
    circular.self = circular;
    for (const [value, message] of [
      [{ a: [undefined] }, /undefined at \$\.a\[0\].*use { exact: true }/],
      [{ a: new Map() }, 'at $.a, which JSON cannot hold. Give a JSON value'],
      [new Date(NaN), 'JSON cannot hold'],
      [Object.assign([], { total: 1 }), 'cannot hold: it has the field "total" beside its items'],
      [circular, 'circular'],
    ])
      expect(() => request.expectJson(value)).toThrow(message);
    expect(() => request.expectJson({}, { strict: true } as any)).toThrow(
      'expectJson() has no option "strict"',
    );
    await request;
  });

  test('exact finds no difference just when two values are the same JSON', () => {
    const json = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.parse(JSON.stringify(value)));
    const property = fc.property(json, json, (a, b) => {
      expect([...differences(toExpectation(a), a, true)]).toEqual([]);
      if ([...differences(toExpectation(a), b, true)].length === 0) expect(a).toEqual(b);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

test.for([
  ['<p>', 'html', 'the Content-Type is text/html'],
  ['{}', 'application/json-seq', 'the Content-Type is application/json-seq'],
  ['', 'application/json', 'the body is empty'],
])('%j is not an empty object', async ([body, type, message], t) => {
  const request = await replying(t, body, type);
  await expect(request().expectJson({})).rejects.toThrow(message);
  await expect(request().expectSchema(z.object({}))).rejects.toThrow(message);
});

test('a response without a Content-Type is not JSON', async (t) => {
  const api = await serve(t, (_request, response) => void response.end('{}'));
  await expect(api.get('/').expectJson({})).rejects.toThrow('the Content-Type is missing');
});

describe('expectSchema', () => {
  const schemaOf = (result: object): any => ({ '~standard': { validate: () => result } });

  test('an issue may have no path, or one of objects', async (t) => {
    const issues = [{ message: 'one' }, { message: 'two', path: [{ key: 'a' }, 0] }];
    await expect((await replying(t, {}))().expectSchema(schemaOf({ issues }))).rejects.toThrow(
      'does not fit the schema:\n  $: one\n  $.a[0]: two',
    );
  });

  class User {
    id = 1;
  }

  test.for<[unknown, unknown, unknown]>([
    [{ a: { b: 1, c: 2 } }, { a: { b: '1' } }, { a: { b: '1', c: 2 } }],
    [[{ a: 1 }, { a: 2 }], [{ b: 2 }], [{ b: 2 }]],
    [{ id: 1, hash: 'x' }, new User(), new User()],
    ['a', [{}], [{}]],
    [['a'], 'b', 'b'],
    ['text', { a: 1 }, { a: 1 }],
    [{ a: 1 }, null, null],
  ])('%j, turned into %j, gives %j', async ([sent, value, body], t) => {
    const response = await (await replying(t, sent))().expectSchema(schemaOf({ value }));
    expect(response.body).toStrictEqual(body);
  });

  test('lists the issues by path, also from an asynchronous schema', async (t) => {
    const request = await replying(t, { items: [{ n: 1 }] });
    const item = z.object({ n: z.number().refine(async (n) => n > 1, 'too few') });
    await expect(request().expectSchema(z.object({ items: z.array(item) }))).rejects.toThrow(
      '$.items[0].n: too few',
    );
  });

  test('gives the output, and hides no leaked field', async (t) => {
    const sent = [{ at: '1970-01-01T00:00:00Z', hash: 'leaked' }];
    const request = await replying(t, sent);
    const { body } = await request()
      .expectSchema(z.array(z.object({ at: z.coerce.date() })))
      .expectJson(sent, { exact: true });
    expect(body).toEqual([{ at: new Date(0), hash: 'leaked' }]);
  });

  test('refuses what is no schema', async (t) => {
    const request = (await replying(t, {}))();
    for (const schema of [{}, undefined] as any[])
      expect(() => request.expectSchema(schema)).toThrow(/a Standard Schema.*use expectJson/);
    await request;
  });
});

test('a function check fails in the ways that supertest lets pass', async (t) => {
  const request = await replying(t, {});
  await expect(request().expect(() => Promise.reject(new Error('late')))).rejects.toThrow('late');
  await expect(request().expect(({ status }) => status === 404)).rejects.toThrow('gave false');
  await expect(
    request().expect(() => {
      throw 'text' as any;
    }),
  ).rejects.toThrow('text');
});

test('a function check fails by giving an error, as in supertest', async (t) => {
  await expect((await replying(t, {}))().expect(() => new Error('given'))).rejects.toThrow('given');
});

test('checks run once and in order, after a redirect too', async (t) => {
  const api = await serve(t, app);
  const seen: number[] = [];
  await api
    .get('/cookie?line=a=1&next=/echo')
    .redirects(1)
    .expect(async () => seen.push(await Promise.resolve(1)))
    .expect(() => seen.push(2));
  expect(seen).toEqual([1, 2]);
});
