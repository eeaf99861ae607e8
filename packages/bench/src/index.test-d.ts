import type { TestScope } from '@kit/core';
import { expectTypeOf } from 'vitest';
import { benchmark } from './index.js';

benchmark('Sync', () => () => 1);
benchmark(
  'Async',
  async (t) => {
    expectTypeOf(t).toEqualTypeOf<TestScope>();
    return async () => 1;
  },
  { parallel: 2 },
);
// @ts-expect-error The set-up must return the operation.
benchmark('No operation', () => 1);
// @ts-expect-error An operation gets no arguments.
benchmark('Arguments', () => (n: number) => n);
