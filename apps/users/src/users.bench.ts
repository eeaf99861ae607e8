import { benchmark } from '@kit/bench';
import { database, setupPostgres } from '@kit/db';
import { userFactory } from '../test/factories.js';
import { PgUserRepository } from './pg-user-repository.js';

export const globalSetup = setupPostgres({
  migrations: 'migrations',
  seed: 'testdata/10000-users.sql',
});

benchmark('Users/findById', async (t) => {
  const db = await database(t, { isolation: 'clone' });
  const users = new PgUserRepository(db.pool);
  let calls = 0;
  return async () => {
    const id = 1 + ((calls++ * 7919) % 10_000);
    if ((await users.findById(id)) === undefined) throw new Error(`There is no user ${id}.`);
  };
});

benchmark(
  'Users/create',
  async (t) => {
    const db = await database(t, { isolation: 'clone' });
    const users = new PgUserRepository(db.pool);
    let calls = 0;
    return () => users.create({ email: `new${calls++}@example.com`, name: 'A', passwordHash: 'x' });
  },
  { parallel: 4 },
);

benchmark('Users/serialise', () => {
  const page = { users: userFactory().buildList(100), total: 10_000 };
  return () => JSON.stringify(page);
});
