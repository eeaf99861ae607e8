import type { Figures } from './measured.js';
import { Latencies } from './latencies.js';

/** How a request ended. One that got no response and did not time out has no latency. */
export interface Outcome {
  kind: 'ok' | 'failed' | 'timedOut' | 'dropped';
  latency?: number;
  status?: number;
  reason?: string;
}

/** The counts of a whole run, or of one step. */
export class Tally {
  readonly requests = { planned: 0, ok: 0, failed: 0, timedOut: 0, dropped: 0 };
  readonly latencies = new Latencies();
  readonly #reasons = new Map<string, number>();
  #lastOk = 0;

  add({ kind, latency, reason }: Outcome, at: number): void {
    this.requests[kind]++;
    if (latency !== undefined) this.latencies.add(latency);
    if (reason !== undefined) this.#reasons.set(reason, (this.#reasons.get(reason) ?? 0) + 1);
    if (kind === 'ok') this.#lastOk = at;
  }

  /** Why requests were not ok, the commonest reason first. */
  errors(): Record<string, number> {
    return Object.fromEntries([...this.#reasons].sort((a, b) => b[1] - a[1]));
  }

  figures(duration: number): Figures {
    const { planned, ok } = this.requests;
    return {
      requests: { ...this.requests },
      latency: this.latencies.figures(),
      errorRate: (planned - ok) / (planned || 1),
      // A server that works off a backlog after the end has not kept the rate.
      throughput: (ok * 1000) / Math.max(duration, this.#lastOk),
    };
  }
}
