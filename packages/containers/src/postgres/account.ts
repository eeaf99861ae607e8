import { readFileSync, realpathSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import type { Account } from '../backends/local.js';

const CANDIDATES = ['postgres', 'nobody', 'daemon'];

/** Postgres refuses to run as root, so root borrows an existing user. Others run it themselves. */
export function serverAccount(): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const users = readFileSync('/etc/passwd', 'utf8')
    .split('\n')
    .map((line) => line.split(':'));
  for (const candidate of CANDIDATES) {
    const [, , uid, gid] = users.find(([name]) => name === candidate) ?? [];
    if (Number(uid) > 0) return { uid: Number(uid), gid: Number(gid) };
  }
  throw new Error(
    `Postgres does not run as root, and none of the users ${CANDIDATES.join(', ')} exists. ` +
      'Run the tests as another user.',
  );
}

function anyoneCanEnter(folder: string): boolean {
  const open = (statSync(folder).mode & 0o001) !== 0;
  return open && (dirname(folder) === folder || anyoneCanEnter(dirname(folder)));
}

/** A temporary folder that the server's account can reach. */
export function reachableTemp(account: Account | undefined): string {
  const folder = realpathSync(tmpdir());
  return account === undefined || anyoneCanEnter(folder) ? folder : '/tmp';
}
