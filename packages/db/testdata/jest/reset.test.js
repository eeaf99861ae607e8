// @kit-db isolation=reset per=test
const { add, items, pool } = require('./app');

beforeAll(() => add('file'));

test.each([1, 2])('passes: keeps only the rows of beforeAll in test %d', async () => {
  await add('own');
  expect(await items()).toBe('1file,2own');
});

test('fails /@kit-db .*per=file/: swallows a refusal', async () => {
  await pool.query('create index concurrently on items (n)').catch(() => {});
});
