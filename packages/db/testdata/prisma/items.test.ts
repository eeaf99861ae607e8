import { PrismaPg } from '@prisma/adapter-pg';
import { PrismaClient } from '@prisma/client';
import { afterAll, expect, test } from 'vitest';

const adapter = new PrismaPg({ connectionString: process.env.DATABASE_URL });
const prisma = new PrismaClient({ adapter });
afterAll(() => prisma.$disconnect());

test.for(['pear', 'plum'])('%s is the only item', async (name) => {
  await prisma.items.create({ data: { name } });

  expect(await prisma.items.findMany()).toMatchObject([{ id: 1, name }]);
});
