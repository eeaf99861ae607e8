export default {
  test: { retry: 3, fileParallelism: false, setupFiles: ['@kit/flaky/quarantine'], include: [process.env.PLANTED] },
};
