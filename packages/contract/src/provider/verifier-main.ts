// The process behind `Verifier`. It uses the pact-core of the Pact that the user installed.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Answer, Job } from './verifier.js';

const pact = createRequire(import.meta.url).resolve('@pact-foundation/pact');
const { default: core } = createRequire(pact)('@pact-foundation/pact-core') as {
  default: { verifyPacts(options: object): Promise<string> };
};

async function verify({ options, pact }: Job): Promise<string> {
  if (pact === undefined) return core.verifyPacts({ ...options, logLevel: 'error' });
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
