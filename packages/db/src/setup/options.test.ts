import { expect, test } from 'vitest';
import { postgres } from '../vitest.js';

test.for([
  [{ migration: 'db' }, 'Did you mean "migrations"?'],
  [{ migrations: [7] }, 'needs "migrations" to be a path'],
  [{ seed: { command: 'x', input: ['a'] } }, 'Did you mean "inputs"?'],
  [{ migrations: { command: 'x', inputs: 'a' } }, 'a list of globs'],
  [{ env: { DB_HOST: 'hostname' } }, `"env.DB_HOST" to be one of 'url', 'host'`],
  [{ isolation: 'clone' }, "one of 'reset', 'rollback'"],
  [{ per: 'suite' }, "one of 'file', 'test'"],
  [{ allowConnectionsTo: true }, 'a list of variables'],
] as const)('the plugin refuses %j', ([options, message]) => {
  expect(() => postgres(options as never)).toThrow(message);
});
