import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { inEveryMode, story, STORY, type Library } from '../../test/drivers.js';
import { TESTDATA, useBroker } from '../../test/harness.js';

useBroker();

test('Prisma, through its pg adapter', async () => {
  const load = createRequire(`${TESTDATA}prisma/`);
  const wrap = (db: any): Library => ({
    add: (name) => db.items.create({ data: { name } }),
    names: async () => (await db.items.findMany()).map(({ name }) => name),
    transaction: (work) =>
      db.$transaction((inner) => work(wrap(inner)), { maxWait: 60_000, timeout: 60_000 }),
  });

  const result = await inEveryMode((connectionString) => {
    const adapter = new (load('@prisma/adapter-pg').PrismaPg)({ connectionString });
    const db = new (load('@prisma/client').PrismaClient)({ adapter });
    return story(wrap(db)).finally(() => db.$disconnect());
  });

  expect(result).toEqual({ ...STORY, duplicate: 'failed: P2002' });
});
