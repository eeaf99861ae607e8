import type { Moment } from './measured.js';
import { Latencies } from './latencies.js';
import type { Outcome } from './tally.js';

/**
 * Rates and latencies slice by slice. Only the current slice has a histogram. It ends with the run:
 * the few responses that follow would look like a collapse. Their errors and latencies go to the last slice.
 */
export class Timeline {
  readonly #width: number;
  readonly #duration: number;
  readonly #moments: Moment[] = [];
  #latencies = new Latencies();
  #current = 0;

  constructor(duration: number) {
    const wanted = duration < 5000 ? 250 : Math.ceil(duration / 120_000) * 1000;
    // The slices fit the run exactly, so that its last does not look like a dip.
    this.#width = duration / Math.ceil(duration / wanted);
    this.#duration = duration;
  }

  #slice(at: number): number {
    const index = Math.floor(Math.min(at, this.#duration - this.#width / 2) / this.#width);
    for (let next = this.#moments.length; next <= index; next++) {
      this.#moments.push({ at: (next + 1) * this.#width, planned: 0, ok: 0, errors: 0 });
    }
    return index;
  }

  #closeSlice(): void {
    if (this.#latencies.count === 0) return;
    const [p50, p99] = [50, 99].map((percent) => this.#latencies.percentile(percent));
    Object.assign(this.#moments[this.#current]!, { p50, p99 });
    this.#latencies = new Latencies();
  }

  planned(due: number): void {
    this.#moments[this.#slice(due)]!.planned++;
  }

  present(users: number, at: number): void {
    if (at < 0) return;
    const moment = this.#moments[this.#slice(at)]!;
    moment.users = Math.max(moment.users ?? 0, users);
  }

  ended({ kind, latency }: Outcome, at: number): void {
    const index = this.#slice(Math.max(0, at));
    if (index !== this.#current) this.#closeSlice();
    this.#current = index;
    if (kind !== 'ok') this.#moments[index]!.errors++;
    else if (at <= this.#duration) this.#moments[index]!.ok++;
    if (latency !== undefined) this.#latencies.add(latency);
  }

  finish(): Moment[] {
    this.#closeSlice();
    const perSecond = (count: number): number => (count * 1000) / this.#width;
    return this.#moments.map((moment) => ({
      ...moment,
      planned: perSecond(moment.planned),
      ok: perSecond(moment.ok),
      errors: perSecond(moment.errors),
    }));
  }
}
