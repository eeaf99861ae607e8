import { expect, test } from 'vitest';
import { GOLDEN_NAME } from './files.js';

test.for([
  ['adds-up.golden.json', 'adds-up'],
  ['adds-up.first.golden.bin', 'adds-up'],
  ['adds-up.golden.txt.orig', undefined],
  ['My notes.golden.txt', undefined],
])('prune takes %s for a file of the test %s', ([name, stem]) => {
  expect(GOLDEN_NAME.exec(name!)?.[1]).toBe(stem);
});
