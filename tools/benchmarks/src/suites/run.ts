import { join } from 'node:path';
import { startPostgres } from '@kit/containers';
import pg from 'pg';
import { schema } from '../db/workload.js';
import { duration, interleave } from '../measure.js';
import { CONTENDERS } from '../run/contenders.js';
import { withKitInstalled } from '../run/installed.js';
import { writeProject, type Project } from '../run/project.js';
import type { Row, Suite } from '../suite.js';

type Name = keyof typeof CONTENDERS;
type Projects = (name: Name, files: number) => Project;

const ROUNDS = 3;
const LABELS: Record<Name, string> = {
  floor: 'the floor',
  database: '`database(t)`',
  env: '`@kit/db/env`',
  perFile: 'The plugin',
  perTest: "The plugin, `per: 'test'`",
  transactional: 'pg-transactional-tests',
  truncate: 'TRUNCATE, one file at a time',
  clone: 'a template clone for each file, by hand',
  pglite: 'PGlite',
  mock: '`@kit/mock`',
  viFn: '`vi.fn`',
};

/** Gives the server's URL without a database. */
async function prepare(url: string): Promise<string> {
  const base = url.replace(/postgres\?.*/, '');
  for (const [database, sql] of [
    ['postgres', 'create database migrated'],
    ['migrated', schema(40)],
    ['postgres', 'create database shared template migrated'],
  ] as const) {
    const client = new pg.Client(base + database);
    await client.connect();
    await client.query(sql).finally(() => client.end());
  }
  return base;
}

async function compare(
  projects: Projects,
  files: number,
  pairs: [Name, Name][],
  rounds = ROUNDS,
): Promise<Row[]> {
  const names = [...new Set(pairs.flat())];
  const ms = await interleave(
    rounds,
    Object.fromEntries(names.map((name) => [name, projects(name, files).time])),
  );
  return pairs.map(([own, peer]) => ({
    what: `${LABELS[own]}, ${files} file${files === 1 ? '' : 's'}`,
    kit: duration(ms[own]!),
    peer: `${LABELS[peer]}: ${duration(ms[peer]!)}`,
    ratio: ms[own]! / ms[peer]!,
  }));
}

async function growth(projects: Projects, name: Name): Promise<Row> {
  const [few, many] = [projects(name, 30), projects(name, 300)];
  const [before, ms, after] = [await few.time(), await many.time(), await few.time()];
  const tenfold = (before + after) * 5;
  return {
    what: `${LABELS[name]}, 300 files`,
    kit: `${duration(ms)}, in ${many.peak().toFixed(0)} MiB`,
    peer: `ten runs of 30: ${duration(tenfold)}, in ${few.peak().toFixed(0)} MiB`,
    ratio: ms / tenfold,
  };
}

export default {
  title: 'A whole run',
  method: `
The time of \`vitest run\` on two workers, with ten tests in each file. A database test is 5 inserts and
5 selects on a schema of 40 tables. Kit's time includes starting Postgres from the snapshot of an
earlier run, with its files in memory. Its peers, but for PGlite, find a server that is already running
and migrated, with its files on the disk. The floor is bare pg with BEGIN and
ROLLBACK. A mock is called ten times, and verified. Memory is the peak of vitest's main process, which
holds Kit's proxy. Median of ${ROUNDS} rounds, and of 9 for one file; PGlite and 300 files are timed once.`,
  async run() {
    using installed = withKitInstalled();
    process.env.KIT_BACKEND = 'local';
    await using server = await startPostgres();
    const env = { ...process.env, NO_COLOR: '1', PEER_URL: await prepare(server.url) };
    const projects: Projects = (name, files) =>
      writeProject(join(installed.folder, `${name}-${files}`), CONTENDERS[name], files, env);
    return [
      ...(await compare(projects, 30, [
        ['perFile', 'floor'],
        ['perFile', 'clone'],
        ['perTest', 'floor'],
        ['perTest', 'truncate'],
        ['env', 'floor'],
        ['database', 'floor'],
        ['database', 'transactional'],
        ['mock', 'viFn'],
      ])),
      ...(await compare(projects, 30, [['database', 'pglite']], 0)),
      ...(await compare(
        projects,
        1,
        [
          ['perFile', 'floor'],
          ['database', 'floor'],
        ],
        9,
      )),
      await growth(projects, 'perFile'),
      await growth(projects, 'database'),
    ];
  },
} satisfies Suite;
