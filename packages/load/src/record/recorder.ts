import { now } from '@kit/core';
import type { Shape } from '../plan/shape.js';
import type { Figures, Measured } from './measured.js';
import { Latencies } from './latencies.js';
import { Tally, type Outcome } from './tally.js';
import { Timeline } from './timeline.js';

export const LATE_MS = 100;
const MOST_NAMES = 100;
const BINS_PER_DECADE = 25;

export interface Snapshot extends Figures {
  at: number;
}

function bump<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

function mapped<From, To>(all: Map<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries([...all].map(([name, value]) => [name, change(value)]));
}

function named<Value>(
  all: Map<string, Value>,
  name: string,
  what: string,
  make: () => Value,
): Value {
  if (!all.has(name)) {
    if (all.size === MOST_NAMES) {
      throw new RangeError(
        `The scenario has more than ${MOST_NAMES} ${what}, such as "${name}". ` +
          `Give those that differ only by an id one name.`,
      );
    }
    all.set(name, make());
  }
  return all.get(name)!;
}

/**
 * The clock and the books of one run, in memory that does not grow with its requests. Time 0 is the
 * end of the warm-up, and whatever ended before it is left out.
 */
export class Recorder {
  readonly #duration: number;
  readonly #timeline: Timeline;
  readonly #total = new Tally();
  readonly #steps = new Map<string, Tally>();
  readonly #checks = new Map<string, Measured['checks'][string]>();
  readonly #rates = new Map<string, { count: number; held: number }>();
  readonly #trends = new Map<string, Latencies>();
  readonly #statuses = new Map<number, number>();
  readonly #bins = new Map<number, number>();
  readonly #generator = { due: 0, late: 0, maxLag: 0 };
  readonly #zero: number;
  readonly #grace: number;

  constructor({ kind, duration, warmUp }: Shape) {
    this.#grace = kind === 'rate' ? LATE_MS : 0;
    this.#duration = duration;
    this.#timeline = new Timeline(duration);
    this.#zero = now() + warmUp.duration;
  }

  time(): number {
    return now() - this.#zero;
  }

  planned(due: number, step?: string): void {
    if (due < 0) return;
    if (step !== undefined) named(this.#steps, step, 'steps', () => new Tally()).requests.planned++;
    this.#total.requests.planned++;
    this.#timeline.planned(due);
  }

  ended(due: number, outcome: Outcome, step?: string): void {
    const at = this.time();
    if (due < 0) {
      // A rate has its planned count. What merely straddles the start does not add to it.
      if (at < (outcome.kind === 'ok' ? this.#grace : 0)) return;
      this.planned(0, step);
    }
    this.#total.add(outcome, at);
    if (step !== undefined) this.#steps.get(step)!.add(outcome, at);
    this.#timeline.ended(outcome, at);
    const { status, latency } = outcome;
    if (status !== undefined) bump(this.#statuses, status);
    if (latency !== undefined) {
      bump(this.#bins, Math.floor(Math.log10(Math.max(latency, 0.001)) * BINS_PER_DECADE));
    }
  }

  /** Notes how long after `due` the generator got to it. */
  reached(due: number, lag: number): void {
    if (due < 0) return;
    this.#generator.due++;
    if (lag > LATE_MS) this.#generator.late++;
    this.#generator.maxLag = Math.max(this.#generator.maxLag, lag);
  }

  present(users: number): void {
    this.#timeline.present(users, this.time());
  }

  rated(name: string, holds: boolean): void {
    if (this.time() < 0) return;
    const rate = named(this.#rates, name, 'rates', () => ({ count: 0, held: 0 }));
    rate.count++;
    if (holds) rate.held++;
  }

  trended(name: string, value: number): void {
    if (this.time() >= 0) named(this.#trends, name, 'trends', () => new Latencies()).add(value);
  }

  checked(name: string, holds: boolean): void {
    if (this.time() < 0) return;
    const check = named(this.#checks, name, 'checks', () => ({ passed: 0, failed: 0 }));
    check[holds ? 'passed' : 'failed']++;
  }

  snapshot(): Snapshot {
    return { ...this.#total.figures(this.#duration), at: this.time() };
  }

  finish(): Measured {
    const edge = (bin: number): number => Number((10 ** (bin / BINS_PER_DECADE)).toPrecision(4));
    return {
      ...this.#total.figures(this.#duration),
      statuses: Object.fromEntries(this.#statuses),
      errors: this.#total.errors(),
      steps: mapped(this.#steps, (step) => ({
        ...step.figures(this.#duration),
        errors: step.errors(),
      })),
      checks: Object.fromEntries(this.#checks),
      rates: mapped(this.#rates, ({ count, held }) => ({ count, rate: held / count })),
      trends: mapped(this.#trends, (trend) => ({ count: trend.count, ...trend.figures() })),
      generator: this.#generator,
      timeline: this.#timeline.finish(),
      distribution: [...this.#bins]
        .sort(([a], [b]) => a - b)
        .map(([bin, count]) => ({ from: edge(bin), to: edge(bin + 1), count })),
    };
  }
}
