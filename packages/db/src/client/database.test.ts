import { expect, test } from 'vitest';
import { database, setupPostgres } from '../index.js';

test('without the global set-up, it says what to add', async (t) => {
  await expect(database(t)).rejects.toThrow(
    /export default setupPostgres\({ migrations: 'migrations' }\).*globalSetup: \['test\/postgres.ts'\]/s,
  );
  await expect(database(t, { name: 'users' })).rejects.toThrow("setupPostgres({ name: 'users', ");
});

test.for([
  [{ isolation: 'truncate' }, 'Use one of: rollback, reset, clone.'],
  [{ isolaton: 'clone' }, 'Did you mean "isolation"?'],
  [{ name: 'a b' }, 'letters, digits'],
] as const)('refuses %j', async ([options, message], t) => {
  await expect(database(t, options as never)).rejects.toThrow(message);
});

test.for([
  [{ migrations: 'nowhere' }, 'nowhere does not exist'],
  [{ migrations: 'test' }, 'holds no .sql file'],
] as const)('setupPostgres refuses %j before it starts a server', async ([options, message]) => {
  await expect(setupPostgres(options)()).rejects.toThrow(message);
});
