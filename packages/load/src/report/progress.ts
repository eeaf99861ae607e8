import { drawStatusLine } from '@kit/core';
import type { Snapshot } from '../record/recorder.js';
import { count, ms, seconds } from './words.js';

/**
 * Redraws one line on a terminal. Elsewhere, which includes vitest's workers, it prints about ten
 * lines in a run. It writes to stderr, because vitest would put a heading over each console.log.
 */
export class Progress {
  readonly #name: string;
  readonly #duration: number;
  #ticks = 0;

  constructor(name: string, duration: number) {
    this.#name = name;
    this.#duration = duration;
  }

  readonly show = ({ at, requests, latency }: Snapshot): void => {
    const errors = requests.failed + requests.timedOut + requests.dropped;
    const state =
      at < 0
        ? 'warming up'
        : `${Math.round(at / 1000)} of ${seconds(this.#duration)}, ${count(requests.ok)} ok, ` +
          `${count(errors)} errors, p99 ${ms(latency.p99)}`;
    const line = `${state}: ${this.#name}`;
    this.#ticks++;
    if (!drawStatusLine(line) && this.#ticks % Math.ceil(this.#duration / 10_000) === 0)
      process.stderr.write(`${line}\n`);
  };

  clear(): void {
    if (this.#ticks > 0) drawStatusLine();
  }
}
