import { now, sleep } from '@kit/core';
import type { PactV4 } from '@pact-foundation/pact';

/** What Pact's mock server holds against the requests so far. */
export interface Complaint {
  type: 'missing-request' | 'request-not-found' | 'request-mismatch';
  method: string;
  path: string;
  mismatches?: { mismatch?: string; path?: string }[];
}

interface Counts {
  expected: number;
  accepted: number;
  refused: number;
}

const PATIENCE_MS = 2000;

/**
 * The mock server replies first, and notes the request on another thread. Asked at once, it calls
 * about one request in a hundred missing, so this waits until it has noted all that it answered.
 */
export async function complaintsOf(
  pact: PactV4,
  port: number,
  { expected, accepted, refused }: Counts,
): Promise<Complaint[]> {
  const { pact: handle } = pact as unknown as {
    pact: { mockServerMismatches(port: number): Complaint[] };
  };
  for (const deadline = now() + PATIENCE_MS; ; await sleep(1)) {
    const complaints = handle.mockServerMismatches(port);
    const missing = complaints.filter(({ type }) => type === 'missing-request').length;
    const isUpToDate =
      complaints.length - missing >= refused && missing <= Math.max(0, expected - accepted);
    if (isUpToDate || now() > deadline) return complaints;
  }
}

export function describeComplaint({ type, method, path, mismatches = [] }: Complaint): string[] {
  if (type === 'missing-request') return [`${method} ${path} was never sent.`];
  const lines = mismatches.flatMap(({ mismatch, path: where }) =>
    mismatch ? [where ? `${where}: ${mismatch}` : mismatch] : [],
  );
  return lines.length > 0 ? lines : [`${method} ${path} was not expected.`];
}
