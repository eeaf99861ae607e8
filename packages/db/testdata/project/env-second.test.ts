import { beforeAll, expect, test } from 'vitest';
import { add, items } from './app.js';

beforeAll(() => add('second'));

test("passes: does not see another file's rows", async () => {
  expect(await items()).toBe('1second');
});
