import type { TestScope } from '@kit/core';
import * as fc from 'fast-check';
import { expectTypeOf, type TestContext } from 'vitest';
import { defineConfig } from 'vitest/config';
import { fuzz, fuzzHttp, verifyFake } from './index.js';
import { guided } from './vitest.js';

declare const t: TestContext;

void fuzz(t, fc.tuple(fc.nat(), fc.string()), (input, scope) => {
  expectTypeOf(input).toEqualTypeOf<[number, string]>();
  expectTypeOf(scope).toEqualTypeOf<TestScope>();
});
// @ts-expect-error an example has the type of the input
void fuzz(t, fc.nat(), () => {}, { examples: ['1'] });

expectTypeOf(
  fuzzHttp(t, async () => ({ url: '' }), { method: 'GET', path: '/' }),
).resolves.toEqualTypeOf<{ statuses: Record<number, number> }>();
// @ts-expect-error a route needs a path
void fuzzHttp(t, '', { method: 'GET' });

void fuzzHttp(t, '', { method: 'GET', path: '/', status: [200, 404], headers: { a: 'b' } });
// @ts-expect-error a status is a number
void fuzzHttp(t, '', { method: 'GET', path: '/', status: '2xx' });

defineConfig({ plugins: [guided(), guided({ include: ['zod'] })] });
// @ts-expect-error libraries are named in a list
guided({ include: 'zod' });

declare class Fake {
  private rows: unknown;
  find(id: number, signal?: AbortSignal): Promise<string>;
  reset(): void;
}
declare class Real {
  private pool: unknown;
  find(id: number, signal?: AbortSignal): Promise<string>;
}
const sides = { fake: () => new Fake(), real: async () => new Real() };

void verifyFake(t, { ...sides, calls: { find: fc.tuple(fc.nat()) } });
// @ts-expect-error the arguments must fit the method
void verifyFake(t, { ...sides, calls: { find: fc.tuple(fc.string()) } });
// @ts-expect-error arguments come as a list
void verifyFake(t, { ...sides, calls: { find: fc.nat() } });
// @ts-expect-error both sides must have the method
void verifyFake(t, { ...sides, calls: { reset: fc.tuple() } });
