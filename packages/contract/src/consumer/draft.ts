import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { PactV4 } from '@pact-foundation/pact';
import type { Interaction } from '../pacts/recording.js';
import { library } from './library.js';

/**
 * Runs `test` on a pact of its own, and gives the interactions as Pact wrote them. Pact only ever
 * adds to a file, so it is kept away from the real one.
 */
export async function draft(test: (pact: PactV4) => Promise<unknown>): Promise<Interaction[]> {
  const dir = mkdtempSync(join(tmpdir(), 'kit-pact-'));
  try {
    const options = { dir, host: '127.0.0.1', cors: false, logLevel: 'error' as const };
    await test(new (library().PactV4)({ consumer: 'consumer', provider: 'provider', ...options }));
    const text = readFileSync(join(dir, readdirSync(dir)[0]!), 'utf8');
    return (JSON.parse(text) as { interactions: Interaction[] }).interactions;
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

export interface Tested<Result> {
  result: Result;
  interactions: Interaction[];
}
