/**
 * For each package, the files of `src/` that decide whether a user's test passes. `tests` names the
 * unit tests that get to notice a change. Each runs for every mutant that it reaches, so keep them quick.
 */
export const TARGETS = {
  core: {
    files: ['value/{compare,comparison,likeness,matcher,pair-up}.ts'],
    tests: ['value/*.test.ts'],
  },
  mock: {
    files: ['rules/*.ts', 'values/*.ts', 'arg.ts', 'double/session.ts'],
    tests: ['**/*.test.ts', '!{modules,runner}.test.ts'],
  },
  load: {
    files: ['plan/thresholds.ts', 'report/judge*.ts'],
    tests: ['{plan,report}/*.test.ts'],
  },
  bench: {
    files: ['compare/{gate,tables}.ts', 'stats/*.ts'],
    tests: ['{compare,stats}/*.test.ts'],
  },
  db: {
    files: [
      'setup/migrations/{split,statement-end,undo-sections,layout,read-source}.ts',
      'setup/migrations/layouts/*.ts',
    ],
    tests: ['setup/migrations/**/*.test.ts'],
  },
  golden: {
    files: ['{compare,files,golden,runner}.ts'],
    tests: ['{compare,files,format,golden}.test.ts'],
  },
  http: {
    files: ['checks/*.ts'],
    tests: ['checks/*.test.ts'],
  },
  fakes: {
    files: ['query/{filter,like,operators}.ts', 'store/{indexes,statement}.ts'],
    tests: ['{constraints,references,repository}.test.ts', 'query/*.test.ts'],
  },
  fuzz: {
    files: ['engine/{case-runner,case-scope,stoppably}.ts'],
    tests: ['engine/{case-runner,stoppably}.test.ts', 'property/verdict.test.ts'],
  },
};
