import { defineConfig } from 'vitest/config';
import { postgres } from '../vitest.js';

defineConfig({
  plugins: [
    postgres(),
    postgres({
      migrations: [
        'roles.sql',
        { command: 'npm run migrate', inputs: ['db/**'] },
        (url) => url.length,
      ],
      env: { DB_HOST: 'host' },
      isolation: 'rollback',
      per: 'test',
      version: 16,
    }),
  ],
});

// @ts-expect-error: a file cannot have a clone for each test
postgres({ isolation: 'clone' });
// @ts-expect-error: there is no such part
postgres({ env: { DB_HOST: 'hostname' } });
// @ts-expect-error: inputs belong to a command
postgres({ migrations: { inputs: ['db/**'] } });
