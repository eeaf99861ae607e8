import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startPostgres } from '@kit/containers';
import { setupPostgres, type DatabaseOptions } from '@kit/db';
import { byHand } from '../db/by-hand.js';
import { kitTest } from '../db/kit-test.js';
import { oneTest, schema, writeSchema } from '../db/workload.js';
import { duration, interleave, timeEach } from '../measure.js';
import type { Row, Suite } from '../suite.js';

const ROUNDS = 9;
const TESTS = 100;
const SCHEMAS = { plain: schema(40), wide: schema(400), seeded: schema(40, 100_000) };

const kit =
  (options: DatabaseOptions, tests = TESTS) =>
  () =>
    timeEach(tests, () => kitTest(options, oneTest));

function row(what: string, own: number, peer: string, theirs: number): Row {
  return { what, kit: duration(own), peer: `${peer}: ${duration(theirs)}`, ratio: own / theirs };
}

/** What a test waits for its clone and for giving it back, when the stock has had time to refill. */
async function cloneWait(): Promise<number> {
  await sleep(300);
  const ms = await timeEach(1, () =>
    kitTest({ name: 'plain', isolation: 'clone' }, (db) => db.query('select 1')),
  );
  await sleep(300);
  return ms;
}

async function measure(serverUrl: string): Promise<Row[]> {
  const hand = await byHand(serverUrl, 40);
  const ms = await interleave(ROUNDS, {
    floor: () => hand.floor(TESTS),
    rollback: kit({ name: 'plain' }),
    wide: kit({ name: 'wide' }),
    seeded: kit({ name: 'seeded' }),
    reset: kit({ name: 'plain', isolation: 'reset' }),
    patched: () => hand.patched(TESTS),
    deleteAll: () => hand.deleteAll(TESTS),
    truncate: () => hand.truncate(5),
    plainClone: () => hand.clone(3),
    cloneWait,
  });
  const clones = await interleave(3, {
    kit: kit({ name: 'plain', isolation: 'clone' }, 20),
    plain: () => hand.clone(20),
  });
  const FLOOR = 'the floor';
  const rows = [
    row('`rollback`', ms.rollback, FLOOR, ms.floor),
    row('`rollback`', ms.rollback, 'TRUNCATE', ms.truncate),
    row('`rollback`', ms.rollback, 'pg-transactional-tests', ms.patched),
    row('`rollback`, 400 tables', ms.wide, '40 tables', ms.rollback),
    row('`rollback`, 100,000 seed rows', ms.seeded, 'no seed', ms.rollback),
    row('`reset`', ms.reset, FLOOR, ms.floor),
    row('`reset`', ms.reset, 'DELETE from every table', ms.deleteAll),
    row(
      "`clone`, a test's wait while the stock keeps up",
      ms.cloneWait,
      'create and drop',
      ms.plainClone,
    ),
    row('`clone`, back to back', clones.kit, 'create and drop', clones.plain),
  ];
  await hand.close();
  return rows;
}

export default {
  title: 'A database for each test',
  method: `
The schema is 40 tables chained by foreign keys; a test is 5 inserts and 5 selects, on a local Postgres.
A figure is the whole cost of one test, from ${TESTS} in a row: for Kit that includes \`database(t)\`, a
new pool and connection, and the clean-up. The floor is BEGIN and ROLLBACK around the same queries on a
connection that stays open. Neither the floor nor pg-transactional-tests puts sequences back.
A database is created with \`STRATEGY FILE_COPY\`, by Kit and by hand.

The proxy doubles the hops of each query, and that, not SQL, is most of the distance to the floor. The
floor itself more than doubles when the system puts client and server on different cores, so these
ratios move from run to run.`,
  async run() {
    const folder = mkdtempSync(join(tmpdir(), 'kit-benchmark-'));
    process.env.KIT_BACKEND = 'local';
    await using server = await startPostgres();
    Object.assign(process.env, { KIT_BACKEND: '', KIT_POSTGRES_URL: server.url });
    const tearDowns = [];
    try {
      for (const [name, sql] of Object.entries(SCHEMAS)) {
        tearDowns.push(await setupPostgres({ name, migrations: writeSchema(folder, name, sql) })());
      }
      return await measure(server.url);
    } finally {
      for (const tearDown of tearDowns) await tearDown();
      rmSync(folder, { recursive: true });
    }
  },
} satisfies Suite;
