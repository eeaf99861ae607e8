import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '@kit/core';
import { canonicalJson } from '../label.js';
import { fileNameOf, formatPact, readOwnPact, type Pact } from './file.js';
import { exclusively } from './lock.js';
import { conflict, labelOfInteraction } from './recording.js';
import type { Run, Source } from './run.js';

const nameOf = ({ file, test }: Source): string => `${file} > ${test}`;
const pairOf = ({ consumer, provider }: Omit<Pact, 'entries'>): string => `"${consumer}" and "${provider}"`;

/** Kit's pacts in the folder, by file name, less what the run has superseded. */
function surviving(folder: string, run: Run): Map<string, Pact> {
  const pacts = new Map<string, Pact>();
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const pact = name.endsWith('.json') ? readOwnPact(join(folder, name)) : undefined;
    // A copy under another name is the user's.
    if (pact === undefined || fileNameOf(pact) !== name) continue;
    for (const [label, entry] of pact.entries) {
      entry.sources = entry.sources.filter((source) => !run.speaksFor(source));
      if (entry.sources.length === 0) pact.entries.delete(label);
    }
    pacts.set(name, pact);
  }
  return pacts;
}

function addRecordings(folder: string, pacts: Map<string, Pact>, run: Run): void {
  const fresh = new Map<object, Source>();
  for (const { consumer, provider, interaction, source } of run.recordings) {
    const name = fileNameOf({ consumer, provider });
    if (!pacts.has(name) && existsSync(join(folder, name))) {
      throw new Error(
        `${join(folder, name)} is damaged, or Kit did not write it. Move or delete it, and run the tests again.`,
      );
    }
    const pact: Pact = pacts.get(name) ?? { consumer, provider, entries: new Map() };
    if (pairOf(pact) !== pairOf({ consumer, provider })) {
      throw new Error(
        `The pact of ${pairOf(pact)} and that of ${pairOf({ consumer, provider })} would both be ${name}. Rename a service.`,
      );
    }
    pacts.set(name, pact);

    const label = labelOfInteraction(interaction);
    const entry = pact.entries.get(label) ?? { interaction, sources: [] };
    const first = fresh.get(entry);
    if (first !== undefined && canonicalJson(entry.interaction) !== canonicalJson(interaction)) {
      throw conflict(label, nameOf(first), nameOf(source));
    }
    fresh.set(entry, source);
    entry.interaction = interaction;
    entry.sources.push(source);
    pact.entries.set(label, entry);
  }
}

/** Brings the pacts in `folder` up to date with the run. If it throws, nothing was changed. */
export async function updateFolder(folder: string, run: Run): Promise<void> {
  if (run.recordings.length === 0 && !existsSync(folder)) return;
  await exclusively(folder, () => {
    const pacts = surviving(folder, run);
    addRecordings(folder, pacts, run);
    for (const [name, pact] of pacts) {
      const [path, text] = [join(folder, name), formatPact(pact)];
      if (pact.entries.size === 0) rmSync(path);
      else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeAtomically(path, text);
    }
  });
}
