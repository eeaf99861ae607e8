/** @jest-environment node */
const { items } = require('./app');

test('fails /@jest-environment comment/: picks another environment', async () => {
  await items();
});
