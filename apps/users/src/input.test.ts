import { expect, test } from 'vitest';
import { parsePage, parseRegistration } from './input.js';

const valid = { email: 'alice@example.com', name: 'Alice', password: 'correct horse' };

test('tidies the email and the name', () => {
  expect(parseRegistration({ ...valid, email: ' Alice@Example.com', name: 'Alice ' })).toEqual(
    valid,
  );
});

test.for([{ email: 'alice' }, { name: ' ' }, { name: 'a\0b' }, { password: 'short' }])(
  'refuses %j, naming the field',
  (change) => {
    expect(() => parseRegistration({ ...valid, ...change })).toThrow(`${Object.keys(change)[0]}: `);
  },
);

test('a page has defaults and bounds', () => {
  expect(parsePage({})).toEqual({ limit: 20, offset: 0 });
  expect(() => parsePage({ limit: '101' })).toThrow('limit: ');
});
