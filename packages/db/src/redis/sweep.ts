import { Claims } from './claims.js';

export interface Leftovers {
  url: string;
  /** The databases that the run's tests hold. */
  databases: number[];
  /** How the names of the run's users begin. */
  prefix: string;
}

/** Removes what a run has left on an external server. The guardian calls it, after a crash too. */
export default async function sweep({ url, databases, prefix }: Leftovers): Promise<void> {
  const claims = await Claims.connect(url);
  try {
    const users = (await claims.client.acl('USERS').catch(() => [])).filter((name) =>
      name.startsWith(prefix),
    );
    for (const user of users) await claims.client.acl('DELUSER', user);
    for (const database of databases) {
      if (await claims.claim(database)) await claims.inDatabase(database, 'flushdb');
    }
  } finally {
    claims.close();
  }
}
