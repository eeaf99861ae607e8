import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startPostgres } from '@kit/containers';
import { duration, interleave, timeEach } from '../measure.js';
import type { Row, Suite } from '../suite.js';

const SCRIPT = fileURLToPath(new URL('../db/load-seed.js', import.meta.url));
const SIZE = 200 * 2 ** 20;
const SCHEMA = 'create table pets (id int, name text, price numeric, at timestamptz);';
const rows = (row: string, between: string): string => Array<string>(500).fill(row).join(between);

/** The start of a file, the piece that is repeated, and the end. */
const FORMS: Record<string, [string, string, string]> = {
  COPY: [
    'COPY pets FROM stdin;\n',
    rows('123456\tname 123456\t12.5\t2024-01-01 00:00:00+00\n', ''),
    '\\.\n',
  ],
  'INSERTs of 500 rows': [
    '',
    `INSERT INTO pets VALUES\n${rows("(123456, 'name 123456', 12.5, '2024-01-01 00:00:00+00')", ',\n')};\n`,
    '',
  ],
};

async function measure(form: string, folder: string): Promise<Row> {
  const [start, piece, end] = FORMS[form]!;
  const [schema, seed] = [join(folder, 'schema.sql'), join(folder, 'seed.sql')];
  writeFileSync(seed, start);
  for (let size = 0; size < SIZE; size += piece.length) appendFileSync(seed, piece);
  appendFileSync(seed, end);
  let peak = 0;
  const onNewServer = (sample: (url: string) => Promise<number>) => async (): Promise<number> => {
    // A new schema each time, so that no template is found in a cache.
    writeFileSync(schema, `${SCHEMA} -- ${randomUUID()}`);
    const server = await startPostgres();
    return sample(server.url).finally(server.stop);
  };
  const ms = await interleave(3, {
    psql: onNewServer((url) =>
      timeEach(1, () =>
        execFileSync('psql', [url, '-qX', '-v', 'ON_ERROR_STOP=1', '-f', schema, '-f', seed]),
      ),
    ),
    kit: onNewServer(async (url) => {
      const env = { ...process.env, KIT_BACKEND: '', KIT_POSTGRES_URL: url };
      const output = execFileSync(process.execPath, [SCRIPT, schema, seed], {
        env,
        encoding: 'utf8',
      });
      const result = JSON.parse(output.trim().split('\n').at(-1)!) as { ms: number; peak: number };
      peak = Math.max(peak, result.peak);
      return result.ms;
    }),
  });
  return {
    what: `200 MiB as ${form}`,
    kit: `${duration(ms.kit)}, in ${Math.round(peak / 1e6)} MB`,
    peer: `psql: ${duration(ms.psql)}`,
    ratio: ms.kit / ms.psql,
  };
}

export default {
  title: 'Loading a seed',
  method: `
One table, on a new server for each sample. Kit's time is the whole of \`setupPostgres\` with nothing
cached, which also hashes the file and starts the proxy. Its memory is the peak of the whole process.`,
  async run() {
    const folder = mkdtempSync(join(tmpdir(), 'kit-benchmark-'));
    const results: Row[] = [];
    try {
      for (const form of Object.keys(FORMS)) results.push(await measure(form, folder));
    } finally {
      rmSync(folder, { recursive: true });
    }
    return results;
  },
} satisfies Suite;
