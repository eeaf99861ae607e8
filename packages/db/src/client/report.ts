import { pointAt, type CallSite } from '@kit/core';
import type { Outcome } from '../broker/protocol.js';

/** A note is printed once for a file. */
const said = new Set<string>();

function psqlLine(serverUrl: string, database: string): string {
  const url = new URL(serverUrl);
  url.pathname = `/${database}`;
  return `psql '${url.href.replaceAll("'", '%27')}'`;
}

/** Prints what the broker saw of a test, and fails the test if Kit could not be faithful to it. */
export function report(
  { test, file }: { test: string; file: string },
  { problems, notes, statements, kept }: Outcome,
  serverUrl: string,
  site?: CallSite,
): void {
  for (const note of notes) {
    if (!said.has(file + note)) console.warn(`Kit: in "${test}": ${note}`);
    said.add(file + note);
  }
  if (statements.length > 0)
    console.error([`The last SQL of "${test}":`, ...statements].join('\n  '));
  if (kept !== undefined)
    console.error(`Its data is kept. Connect with:\n  ${psqlLine(serverUrl, kept)}`);
  if (problems.length === 0) return;
  const error = new Error(problems.join('\n'));
  throw site === undefined ? error : pointAt(site, error);
}
