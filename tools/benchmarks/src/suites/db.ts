import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startPostgres } from '@kit/containers';
import { setupPostgres, type DatabaseOptions } from '@kit/db';
import { byHand } from '../db/by-hand.js';
import { kitTest } from '../db/kit-test.js';
import { oneTest, schema, writeSchema } from '../db/workload.js';
import { duration, interleave, median, timeEach } from '../measure.js';
import type { Row, Suite } from '../suite.js';

const ROUNDS = 9;
const TESTS = 100;
const SCHEMAS = { plain: schema(40), wide: schema(400), seeded: schema(40, 100_000) };

const kit =
  (options: DatabaseOptions, tests = TESTS) =>
  () =>
    timeEach(tests, () => kitTest(options, oneTest));

function row(what: string, own: number, peer: string, theirs: number, target?: Row['target']): Row {
  const ratio = target !== undefined && 'atLeast' in target ? theirs / own : own / theirs;
  return { what, kit: duration(own), peer: `${peer}: ${duration(theirs)}`, ratio, target };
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

/** Each stretch of 500 tests is timed beside the floor, so that a change in the machine cancels out. */
async function longRun(floor: (tests: number) => Promise<number>): Promise<Row[]> {
  const stretches: { ms: number; relative: number; megabytes: number }[] = [];
  for (let done = 0; done < 10_000; done += 500) {
    const ms = await kit({ name: 'plain' }, 500)();
    const relative = ms / (await floor(TESTS));
    gc?.();
    stretches.push({ ms, relative, megabytes: process.memoryUsage.rss() / 2 ** 20 });
  }
  const ends = (key: keyof (typeof stretches)[number]): [number, number] => {
    const values = stretches.map((stretch) => stretch[key]);
    return [median(values.slice(-5)), median(values.slice(0, 5))];
  };
  const [[late, early], [lateRelative, earlyRelative], [lateSize, earlySize]] = [
    ends('ms'),
    ends('relative'),
    ends('megabytes'),
  ];
  const [first, target] = ['the first quarter', { atMost: 1.2 }];
  return [
    {
      ...row('10,000 tests: time for one in the last quarter', late, first, early, target),
      ratio: lateRelative / earlyRelative,
    },
    {
      what: '10,000 tests: resident memory, proxy included',
      kit: `${lateSize.toFixed(0)} MiB`,
      peer: `${first}: ${earlySize.toFixed(0)} MiB`,
      ratio: lateSize / earlySize,
      target,
    },
  ];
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
    row('`rollback`', ms.rollback, FLOOR, ms.floor, { atMost: 2 }),
    row('`rollback`, times faster', ms.rollback, 'TRUNCATE', ms.truncate, { atLeast: 12 }),
    row('`rollback`', ms.rollback, 'pg-transactional-tests', ms.patched),
    row('`rollback`, 400 tables', ms.wide, '40 tables', ms.rollback, { atMost: 1.3 }),
    row('`rollback`, 100,000 seed rows', ms.seeded, 'no seed', ms.rollback, { atMost: 1.3 }),
    row('`reset`', ms.reset, FLOOR, ms.floor, { atMost: 3 }),
    row('`reset`', ms.reset, 'DELETE from every table', ms.deleteAll),
    row(
      "`clone`, a test's wait while the stock keeps up",
      ms.cloneWait,
      'create and drop',
      ms.plainClone,
      { atMost: 0.25 },
    ),
    row('`clone`, back to back', clones.kit, 'create and drop', clones.plain),
    ...(await longRun(hand.floor)),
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
