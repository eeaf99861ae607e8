import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderWith } from '../../test/files.js';
import { ambientTargets } from './env-files.js';
import { addressOf, targetsIn } from './targets.js';

const addresses = (...args: Parameters<typeof targetsIn>) => [
  ...new Set(targetsIn(...args).map(addressOf)),
];

test.for([
  [
    { ANY: 'postgresql://u:p@ss/w@db.example.com/shop?sslmode=require' },
    ['db.example.com:5432/shop'],
  ],
  [{ ANY: 'postgres://a:1,[::1]:2/shop' }, ['a:1/shop', 'localhost:2/shop']],
  [{ ANY: 'postgres:///shop?host=/var/run/postgresql&port=5433' }, ['localhost:5433/shop']],
  [{ PGDATABASE: 'shop' }, ['localhost:5432/shop']],
  [{ DB_HOST: 'db', DB_PORT: '5433', DB_NAME: 'shop' }, ['db:5433/shop']],
  [{ TEST_DB_HOST: '127.0.0.1' }, ['localhost:5432']],
  [{ POSTGRES_HOST: 'db', POSTGRES_DB: 'shop' }, ['db:5432/shop']],
  [{ DATABASE_HOST: 'db', DATABASE_NAME: 'shop' }, ['db:5432/shop']],
  [{ DB_HOST: 'db', DB_DATABASE: 'shop' }, ['db:5432/shop']],
  [
    {
      REDIS_HOST: 'localhost',
      HOST: 'a',
      APP_NAME: 'b',
      KIT_POSTGRES_URL: 'postgres://a/b',
      DB_URL: 'mysql://a/b',
    },
    [],
  ],
] as const)('%j names %j', ([env, expected]) => {
  expect(addresses(env, '')).toEqual(expected);
});

test('variables of any name count once they are mapped', () => {
  expect(
    addresses({ SERVER: 'db', STORE: 'shop' }, '', { SERVER: 'host', STORE: 'database' }),
  ).toEqual(['db:5432/shop']);
});

test('no password hides the database, or ends up in a target', () => {
  const property = fc.property(fc.string(), fc.string({ minLength: 1 }), (password, database) => {
    const url = `postgres://user:${encodeURIComponent(password)}@db:1/${encodeURIComponent(database)}`;
    expect(targetsIn({ URL: url }, 's')).toEqual([
      { host: 'db', port: 1, database, variable: 'URL', isUrl: true, source: 's' },
    ]);
  });
  fc.assert(property, { seed: 1 });
});

test('.env files are read as people save them, up to the top of the repository', (t) => {
  const root = folderWith(t, {
    '.git/HEAD': '',
    '.env.local': Buffer.from('\uFEFFexport TOP="postgres://top/a" # remark\r\n', 'utf16le'),
    'app/.env': Buffer.from(
      '# caf\xE9\nDB_HOST=db\nDB_NAME=b\nLOOP=$LOOP\nURL=postgres://${DB_HOST}:${NONE:-7}/c',
      'latin1',
    ),
    'app/.env.test': 'DB_NAME=d',
    'app/prisma/.env': 'URL=postgres://prisma/e',
  });

  expect(
    ambientTargets(`${root}/app`, {}).map((each) => `${each.source} ${addressOf(each)}`),
  ).toEqual(
    expect.arrayContaining([
      '../.env.local top:5432/a',
      '.env db:5432/b',
      '.env db:7/c',
      '.env.test db:5432/d',
      'prisma/.env prisma:5432/e',
    ]),
  );
});
