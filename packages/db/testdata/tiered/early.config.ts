export default {
  test: {
    include: ['early.check.ts'],
    globalSetup: ['../project/postgres.ts'],
    setupFiles: ['early-setup.ts', '@kit/db/env'],
  },
};
