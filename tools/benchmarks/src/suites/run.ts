import { join } from 'node:path';
import { duration, interleave } from '../measure.js';
import { CONTENDERS } from '../run/contenders.js';
import { withKitInstalled } from '../run/installed.js';
import { preparePeers } from '../run/peers.js';
import { writeProject, type Project } from '../run/project.js';
import type { Row, Suite } from '../suite.js';

type Name = keyof typeof CONTENDERS;
type Projects = (name: Name, files: number) => Project;

const ROUNDS = 5;
const LABELS: Record<Name, string> = {
  floor: 'the floor',
  database: '`database(t)`',
  env: '`@kit/db/env`',
  perFile: 'The plugin',
  perTest: "The plugin, `per: 'test'`",
  transactional: 'pg-transactional-tests',
  truncate: 'TRUNCATE, one file at a time',
  clone: 'a template clone for each file, by hand',
  deleting: 'such a clone, and DELETE after each test',
  pglite: 'PGlite',
  mock: '`@kit/mock`',
  viFn: '`vi.fn`',
};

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

/** The peak of 30 files is that of the last such run. */
async function growth(projects: Projects, names: Name[]): Promise<Row[]> {
  const times = await compare(
    projects,
    300,
    names.map((name) => [name, 'floor']),
    0,
  );
  const peaks = (name: Name): string =>
    `${[30, 300].map((files) => projects(name, files).peak().toFixed(0)).join(' and ')} MiB`;
  const factor = (name: Name): number => projects(name, 300).peak() / projects(name, 30).peak();
  const memory = names.map((name) => ({
    what: `${LABELS[name]}, memory at 30 and 300 files`,
    kit: peaks(name),
    peer: `${LABELS.floor}: ${peaks('floor')}`,
    ratio: factor(name) / factor('floor'),
  }));
  return [...times, ...memory];
}

export default {
  title: 'A whole run',
  method: `
The time of \`vitest run\` on two workers, with ten tests in each file. A database test is 5 inserts and
5 selects on a schema of 40 tables. A mock is called ten times, and verified. Median of ${ROUNDS} rounds, and
of 9 for one file; TRUNCATE, PGlite and 300 files are timed once. On this machine a ratio can move by 0.2
from one measurement to the next.

Kit's time includes starting Postgres from the snapshot of an earlier run; a watcher stops it afterwards.
The peers find a server with the same settings that is already running and migrated. PGlite loads a
migrated dump in each file. The floor is bare pg with BEGIN and ROLLBACK. By default the plugin cleans up
after each file, and so does the clone; all others clean up after each test.

Memory is the peak of vitest's main process, which holds Kit's proxy. Its ratio compares the growth.`,
  async run() {
    using installed = withKitInstalled();
    process.env.KIT_BACKEND = 'local';
    await using peers = await preparePeers(installed.folder);
    const env = { ...process.env, NO_COLOR: '1', PEER_URL: peers.url };
    const projects: Projects = (name, files) =>
      writeProject(join(installed.folder, `${name}-${files}`), CONTENDERS[name], files, env);
    return [
      ...(await compare(projects, 30, [
        ['perFile', 'floor'],
        ['perFile', 'clone'],
        ['perTest', 'floor'],
        ['perTest', 'deleting'],
        ['env', 'floor'],
        ['database', 'floor'],
        ['database', 'transactional'],
      ])),
      ...(await compare(projects, 30, [['mock', 'viFn']])),
      ...(await compare(projects, 30, [['perTest', 'truncate']], 0)),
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
      ...(await growth(projects, ['perFile', 'database'])),
    ];
  },
} satisfies Suite;
