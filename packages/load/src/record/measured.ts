export interface Figures {
  /** `planned` is the sum of the others. `dropped` were never sent: the generator fell behind. */
  requests: { planned: number; ok: number; failed: number; timedOut: number; dropped: number };
  /** Milliseconds, of responses with any status and of timeouts. */
  latency: Record<'min' | 'mean' | 'p50' | 'p90' | 'p95' | 'p99' | 'max', number>;
  /** The share of planned requests that were not ok. */
  errorRate: number;
  /** Ok responses a second. */
  throughput: number;
}

/** One slice of a run. `at` is its end, in milliseconds; the next three are per second. */
export interface Moment {
  at: number;
  planned: number;
  ok: number;
  errors: number;
  p50?: number;
  p99?: number;
  /** The most users at once. With a rate, each start that is under way counts as one. */
  users?: number;
}

export interface Measured extends Figures {
  /** How many responses had each status. */
  statuses: Record<string, number>;
  /** Why requests were not ok, and how often. */
  errors: Record<string, number>;
  steps: Record<string, Figures & { errors: Record<string, number> }>;
  checks: Record<string, { passed: number; failed: number }>;
  /** What `user.rate()` recorded: how often, and the share that was true. */
  rates: Record<string, { count: number; rate: number }>;
  /** What `user.trend()` recorded. */
  trends: Record<string, { count: number } & Figures['latency']>;
  /** With a rate: how many starts were due, how many were over 100 ms late, and the worst delay. */
  generator: { due: number; late: number; maxLag: number };
  timeline: Moment[];
  /** How many latencies lie in each range of milliseconds. */
  distribution: { from: number; to: number; count: number }[];
}

/** How a run ended. */
export interface Ended {
  measured: Measured;
  problems?: string[];
  /** Set if it was cut short. */
  stopped?: { error: unknown };
}
