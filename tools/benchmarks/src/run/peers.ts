import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import type { Server } from '@kit/containers';
import { saveSnapshot, startPostgresFrom } from '@kit/containers/internal';
import pg from 'pg';
import { schema } from '../db/workload.js';
import { PGLITE_DUMP } from './contenders.js';

/** Kit keeps the files of a server in memory only when it starts from a snapshot, so this one does too. */
async function startAsKitDoes(): Promise<Server> {
  const start = (): Promise<Server> => startPostgresFrom({ key: 'benchmark-peer' }, {});
  const first = await start();
  await saveSnapshot(first).finally(first.stop);
  return start();
}

/** Migrates what the peers use: a server, whose URL here lacks a database, and a dump for PGlite in `folder`. */
export async function preparePeers(folder: string): Promise<{ url: string } & AsyncDisposable> {
  const lite = new PGlite();
  await lite.exec(schema(40));
  const dump = await lite.dumpDataDir('none');
  writeFileSync(join(folder, PGLITE_DUMP), Buffer.from(await dump.arrayBuffer()));
  await lite.close();

  const server = await startAsKitDoes();
  const url = server.url.replace(/postgres\?.*/, '');
  for (const [database, sql] of [
    ['postgres', 'create database migrated'],
    ['migrated', schema(40)],
    ['postgres', 'create database shared template migrated'],
  ] as const) {
    const client = new pg.Client(url + database);
    await client.connect();
    await client.query(sql).finally(() => client.end());
  }
  return { url, [Symbol.asyncDispose]: server.stop };
}
