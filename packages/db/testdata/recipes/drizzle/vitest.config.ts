import { postgres } from '@kit/db/vitest';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [postgres({ migrations: 'drizzle', per: 'test' })],
});
