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

/** What the run adds to the stored pact, changes in it, and removes. Which test made what is no part of it. */
function differences(stored: Pact | undefined, { entries }: Pact): string[] {
  const labels = new Set([...(stored?.entries.keys() ?? []), ...entries.keys()]);
  return [...labels].flatMap((label) => {
    const [before, after] = [stored?.entries.get(label), entries.get(label)];
    if (before === undefined || after === undefined) return `${before ? 'removed' : 'added'}: ${label}`;
    return canonicalJson(before.interaction) === canonicalJson(after.interaction) ? [] : `changed: ${label}`;
  });
}

/** A pact whose interactions are not those of its file before the run. */
interface Change {
  path: string;
  provider: string;
  isWritten: boolean;
}

/**
 * Brings the pacts in `folder` up to date with the run. If it throws, nothing was changed. Unless it
 * may `change` them, a pact that is out of date is an error; if it may only `check`, none is created.
 */
export async function updateFolder(
  folder: string,
  run: Run,
  may: 'change' | 'create' | 'check' = 'change',
): Promise<Change[]> {
  const changes: Change[] = [];
  if (run.recordings.length === 0 && !existsSync(folder)) return changes;
  await exclusively(folder, () => {
    const pacts = surviving(folder, run);
    addRecordings(folder, pacts, run);
    const files = [...pacts].map(([name, pact]) => {
      const path = join(folder, name);
      const stored = readOwnPact(path);
      return { path, pact, stored, lines: differences(stored, pact) };
    });
    const stale = files.filter(({ stored, lines }) => stored !== undefined && lines.length > 0);
    if (may !== 'change' && stale.length > 0) {
      throw new Error(
        stale.map(({ path, lines }) => `${path} is out of date:\n  ${lines.join('\n  ')}\n`).join('') +
          'This run changes no pact, as in CI. Run the tests outside CI or with --update, and commit the result.',
      );
    }
    for (const { path, pact, stored, lines } of files) {
      const isWritten = may === 'change' || (may === 'create' && stored === undefined);
      if (lines.length > 0) changes.push({ path, provider: pact.provider, isWritten });
      if (!isWritten) continue;
      const text = formatPact(pact);
      if (pact.entries.size === 0) rmSync(path);
      else if (stored === undefined || readFileSync(path, 'utf8') !== text) writeAtomically(path, text);
    }
  });
  return changes;
}
