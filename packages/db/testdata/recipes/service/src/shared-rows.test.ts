import { beforeAll, expect, test } from 'vitest';
import { addUser, pool } from './users.js';

beforeAll(async () => {
  await addUser('admin@example.com');
});

test.for(['alice@example.com', 'bob@example.com'])('%s joins the admin', async (email) => {
  await addUser(email);

  const { rows } = await pool.query('select email from users order by id');
  expect(rows).toEqual([{ email: 'admin@example.com' }, { email }]);
});
