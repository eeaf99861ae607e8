// The process behind `Verifier`.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pactCore } from '../pact-core.js';
import type { Answer, Job } from './verifier.js';

const core = pactCore().default;

async function verify({ options, pact }: Job): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'kit-pact-'));
  try {
    const file = join(folder, 'pact.json');
    writeFileSync(file, pact);
    return await core.verifyPacts({ ...options, pactUrls: [file], logLevel: 'error' });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

process.on('message', ({ id, ...job }: Job & { id: number }) => {
  const answer = (passed: boolean, report: string): unknown =>
    process.send!({ id, passed, report } satisfies Answer);
  verify(job).then(
    (report) => answer(true, report),
    (error: Error) => answer(false, error.message),
  );
});
// exit() would wait for a verification that is still running.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
