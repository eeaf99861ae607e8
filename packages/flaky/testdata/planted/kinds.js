import { appendFileSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';

function everyOtherTime(name) {
  const counter = `${process.env.SCRATCH}/${name}`;
  appendFileSync(counter, 'x');
  expect(readFileSync(counter).length % 2, 'bad luck').toBe(0);
}

const cart = [];

test('stable', () => expect(1).toBe(1));
test('broken', () => expect(1).toBe(2));
test('flaky', () => everyOtherTime('flaky'));
test('hides behind its own retry', { retry: 1 }, () => everyOtherTime('retried'));
test.skip('skipped', () => {});

describe("it's a (cart)", () => {
  test('polluter', () => expect(cart.push('apple')).toBe(1));
  test('victim', () => expect(cart).toEqual([]));
});

describe('with a broken hook', () => {
  beforeAll(() => Promise.reject(new Error('no set-up')));
  test('never starts', () => {});
});
