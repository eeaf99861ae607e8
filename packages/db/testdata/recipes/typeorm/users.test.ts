import { afterAll, beforeAll, expect, test } from 'vitest';
import { dataSource, User } from './data-source.js';

beforeAll(() => dataSource.initialize());
afterAll(() => dataSource.destroy());

test.for(['alice@example.com', 'bob@example.com'])('%s is the only user', async (email) => {
  const users = dataSource.getRepository(User);
  await users.save({ email });

  expect(await users.find()).toEqual([{ id: 1, email }]);
});
