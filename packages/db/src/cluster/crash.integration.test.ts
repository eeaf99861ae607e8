import { expect, test } from 'vitest';
import { runVitest } from '../../test/run-project.js';

test('after a backend is killed, later tests get a database; after the server is, they are told', async (t) => {
  const own = { KIT_BACKEND: 'local', KIT_POSTGRES_URL: '' };
  expect(await runVitest(t, 'crash', [], own)).toMatchObject({ count: 6, surprises: [] });
});
