import { defineConfig } from 'vitest/config';

// Runs the real verification, on a service whose query now calls the name "fullName".
const rename = {
  name: 'rename-a-field',
  transform: (code: string, id: string) =>
    id.endsWith('/pg-user-repository.ts') ? code.replace('email, name, created_at', 'email, name as \\"fullName\\", created_at') : null,
};

export default defineConfig({
  plugins: [rename],
  test: { include: ['src/provider.contract.test.ts'], globalSetup: ['test/postgres.ts'], testTimeout: 30_000 },
});
