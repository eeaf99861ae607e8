import { expect, test } from 'vitest';
import { tiers } from './index.js';

test("a tier's own settings are added to the shared ones, and win over the defaults", () => {
  const [unit, integration] = tiers({
    setupFiles: 'a.ts',
    integration: { setupFiles: ['b.ts'], testTimeout: 1 },
  });

  expect(unit?.test).toMatchObject({ name: 'unit', setupFiles: [] });
  expect(integration?.test).toMatchObject({
    setupFiles: ['a.ts', 'b.ts'],
    testTimeout: 1,
    hookTimeout: 30_000,
  });
});

test('refuses an unknown tier', () => {
  expect(() => tiers({ intergration: {} } as never)).toThrow('Did you mean "integration"?');
});

test.for(['test/**', ['!a.ts'], ['/test']])('refuses the include %j', (include) => {
  expect(() => tiers({ e2e: { include } } as never)).toThrow('"e2e.include" to be a list');
});
