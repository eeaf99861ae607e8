import { postgres } from '@kit/db/vitest';

export default {
  plugins: [postgres()],
  test: { include: ['plain.test.ts'], testNamePattern: 'passes' },
};
