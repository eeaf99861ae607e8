import { expect, test } from 'vitest';
import { guided } from '../vitest.js';

test.for<[object, string]>([
  [{ include: 'zod' }, 'a list of package names'],
  [{ include: ['src/**'] }, 'a list of package names'],
  [{ includes: [] }, 'Did you mean "include"'],
])('refuses %o in an ordinary run too', ([options, problem]) => {
  expect(() => guided(options)).toThrow(problem);
});
