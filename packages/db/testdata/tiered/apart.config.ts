import { postgres } from '@kit/db/vitest';

export default {
  plugins: [postgres()],
  test: { projects: [{ extends: false, test: { name: 'own' } }] },
};
