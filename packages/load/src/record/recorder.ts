import { now } from '@kit/core';
import type { Shape } from '../plan/shape.js';
import type { Figures, Measured } from '../report/types.js';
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
 * end of the warm-up, and whatever was due before it is left out.
 */
export class Recorder {
  readonly #duration: number;
  readonly #timeline: Timeline;
  readonly #total = new Tally();
  readonly #steps = new Map<string, Tally>();
  readonly #checks = new Map<string, Measured['checks'][string]>();
  readonly #statuses = new Map<number, number>();
  readonly #errors = new Map<string, number>();
  readonly #bins = new Map<number, number>();
  readonly #generator = { due: 0, late: 0, maxLag: 0 };
  readonly #zero: number;

  constructor({ duration, warmUp }: Shape) {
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
    if (due < 0) return;
    const at = this.time();
    this.#total.add(outcome, at);
    if (step !== undefined) this.#steps.get(step)!.add(outcome, at);
    this.#timeline.ended(outcome, at);
    const { status, reason, latency } = outcome;
    if (status !== undefined) bump(this.#statuses, status);
    if (reason !== undefined) bump(this.#errors, reason);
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

  checked(at: number, name: string, holds: boolean): void {
    if (at < 0) return;
    const check = named(this.#checks, name, 'checks', () => ({ passed: 0, failed: 0 }));
    check[holds ? 'passed' : 'failed']++;
  }

  snapshot(): Snapshot {
    return { ...this.#total.figures(this.#duration), at: this.time() };
  }

  finish(): Measured {
    const edge = (bin: number): number => Number((10 ** (bin / BINS_PER_DECADE)).toPrecision(4));
    const steps = [...this.#steps].map(
      ([name, step]) => [name, step.figures(this.#duration)] as const,
    );
    return {
      ...this.#total.figures(this.#duration),
      statuses: Object.fromEntries(this.#statuses),
      errors: Object.fromEntries([...this.#errors].sort((a, b) => b[1] - a[1])),
      steps: Object.fromEntries(steps),
      checks: Object.fromEntries(this.#checks),
      generator: this.#generator,
      timeline: this.#timeline.finish(),
      distribution: [...this.#bins]
        .sort(([a], [b]) => a - b)
        .map(([bin, count]) => ({ from: edge(bin), to: edge(bin + 1), count })),
    };
  }
}
