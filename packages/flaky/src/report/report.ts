import { z } from 'zod';

const testId = z.object({ file: z.string(), name: z.string(), project: z.string().optional() });

const finding = testId
  .extend({
    /** The package that it is in, which tells equal paths apart in a merged report. */
    package: z.string().optional(),
    verdict: z.enum(['stable', 'flaky', 'broken', 'order-dependent']),
    failures: z.int().min(0),
    runs: z.int().min(1),
    /** The first. */
    error: z.string().optional(),
    /** It fails after this test. */
    polluter: testId.optional(),
    /** It fails unless this test ran before. */
    prerequisite: testId.optional(),
    /** Further tests that must run with the polluter or the prerequisite. */
    accomplices: z.array(testId).optional(),
    command: z.string().optional(),
    quarantined: z.boolean().optional(),
  })
  .refine(
    ({ failures, runs, verdict }) =>
      failures <= runs && (failures === 0) === (verdict === 'stable'),
    {
      message: 'its verdict does not fit its failures and runs',
    },
  );

export const reportSchema = z.object({
  version: z.literal(1),
  tests: z.array(finding),
  /** Crashed runs and bad quarantine entries. Any of them fails the check. */
  problems: z.array(z.string()),
});

export type Report = z.infer<typeof reportSchema>;
export type Finding = Report['tests'][number];

export function sorted(tests: Iterable<Finding>): Finding[] {
  const key = (test: Finding): string =>
    [test.package, test.file, test.name, test.project].join('\0');
  return [...tests].sort((a, b) => (key(a) < key(b) ? -1 : 1));
}

export function passes({ tests, problems }: Report): boolean {
  return (
    tests.length > 0 &&
    problems.length === 0 &&
    tests.every(({ verdict, quarantined }) => verdict === 'stable' || quarantined)
  );
}
