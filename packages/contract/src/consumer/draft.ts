import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Interaction } from '../pacts/recording.js';

/**
 * Has `write` put a pact into a folder of its own, and gives the interactions as Pact wrote them.
 * Pact only ever adds to a file, so it is kept away from the real one.
 */
export async function draft(write: (folder: string) => unknown): Promise<Interaction[]> {
  const folder = mkdtempSync(join(tmpdir(), 'kit-pact-'));
  try {
    await write(folder);
    const text = readFileSync(join(folder, readdirSync(folder)[0]!), 'utf8');
    return (JSON.parse(text) as { interactions: Interaction[] }).interactions;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export interface Tested<Result> {
  result: Result;
  interactions: Interaction[];
}
