const { execFileSync } = require('node:child_process');
const pg = require('pg');
const { add, items } = require('./app');

test('passes: starts from the template', async () => {
  await add('a');
  expect(await items()).toBe('1a');
});

test('passes: a child process sees what the test before left', () => {
  const script = "const app = require('./app'); app.items().then(console.log)";
  expect(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' })).toBe('1a\n');
});

test('fails /allowConnectionsTo/: swallows the refusal of the guard', async () => {
  await new pg.Client(process.env.KIT_TEST_DEVELOPER_URL).connect().catch(() => {});
});
