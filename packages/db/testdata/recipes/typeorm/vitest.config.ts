import { postgres } from '@kit/db/vitest';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [
    postgres({
      migrations: {
        command: 'typeorm migration:run -d data-source.js',
        inputs: ['data-source.js', 'migrations/**'],
      },
      per: 'test',
    }),
  ],
});
