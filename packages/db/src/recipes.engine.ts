// Prisma is installed apart from the workspace, by `make test-containers`.
import { expect, test } from 'vitest';
import { runRecipe } from '../test/run-project.js';

test('the Prisma recipe passes', async () => {
  const { output, code } = await runRecipe('prisma');

  expect(output).toContain('Tests  2 passed (2)');
  expect(output).toContain('Kit: migrations: Prisma');
  expect(code).toBe(0);
});
