import { fakeRepository, UniqueViolation } from '@kit/fakes';
import { expectCall, mock } from '@kit/mock';
import { expect, test } from 'vitest';
import { mockStock } from './mocks/stock.mock.js';
import { describe, type Stock } from './shop.js';

test('mock', async (t) => {
  const stock = mock<Stock>(t);
  expectCall(() => stock.count('pear')).resolves(2);
  expect(await describe(stock, 'pear')).toBe('pear: 2 left');
});

test.fails('mock: an unmet expectation fails', (t) => {
  expectCall(mock<Stock>(t).count).resolves(2);
});

test('mockgen', async (t) => {
  expect(await describe(mockStock(t, { count: async () => 1 }), 'pear')).toBe('pear: 1 left');
});

test('fakes', async () => {
  const items = fakeRepository<{ id: number; name: string }>({ unique: ['name'] });
  await items.insert({ name: 'pear' });
  await expect(items.insert({ name: 'pear' })).rejects.toThrow(UniqueViolation);
});
