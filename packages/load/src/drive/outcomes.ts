import { accepts, type PlannedRequest } from '../plan/request.js';
import type { Outcome } from '../record/tally.js';

/** This machine is out of descriptors or ports, which is no fault of the server. */
const EXHAUSTED = ['EMFILE', 'ENFILE', 'EADDRNOTAVAIL', 'ENOBUFS'];

export function answered(request: PlannedRequest, status: number, latency: number): Outcome {
  if (accepts(request, status)) return { kind: 'ok', latency, status };
  return { kind: 'failed', latency, status, reason: `status ${status}` };
}

export function timedOut(timeout: number, waited: number): Outcome {
  const latency = Math.max(timeout, waited);
  return { kind: 'timedOut', latency, reason: `no response in ${timeout} ms` };
}

export function broken(error?: NodeJS.ErrnoException): Outcome {
  const reason = error?.code ?? error?.message ?? 'the connection closed';
  return { kind: EXHAUSTED.includes(reason) ? 'dropped' : 'failed', reason };
}
