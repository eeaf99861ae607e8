import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maskUrl } from './secrets.js';

test('no password survives, whatever it holds and however broken the URL is', () => {
  const property = fc.property(
    fc.string(),
    fc.string(),
    fc.constantFrom('postgres://me', 'redis://', 'me', 'postgres:/me'),
    (a, b, start) => {
      expect(maskUrl(`${start}:${a}SECRET${b}@127.0.0.1:5432/db`)).not.toContain('SECRET');
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.for([
  ['postgres://me:secret@127.0.0.1:5432/db', 'postgres://me:***@127.0.0.1:5432/db'],
  ['postgres://127.0.0.1/db?password=secret&ssl=1', 'postgres://127.0.0.1/db?password=***&ssl=1'],
  ["host=127.0.0.1 password='a secret'", 'host=127.0.0.1 password=***'],
  ['postgres://127.0.0.1:5432/db', 'postgres://127.0.0.1:5432/db'],
] as const)('%s', ([url, masked]) => {
  expect(maskUrl(url)).toBe(masked);
});
