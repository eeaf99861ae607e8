// The projects that README.md, docs/getting-started.md and docs/recipes.md are cut from.
import { expect, test } from 'vitest';
import { runRecipe } from '../test/run-project.js';

test.for([
  { folder: 'service', passed: 7, migrations: 'plain SQL' },
  { folder: 'drizzle', passed: 2, migrations: 'Drizzle' },
  { folder: 'typeorm', passed: 2, migrations: 'migration:run' },
])('the $folder recipe passes', async ({ folder, passed, migrations }) => {
  const { output, code } = await runRecipe(`recipes/${folder}`);

  expect(output).toContain(`Tests  ${passed} passed (${passed})`);
  expect(output).toMatch(new RegExp(`Kit: migrations: .*${migrations}`));
  expect(code).toBe(0);
});
