import { build } from 'hdr-histogram-js';
import type { Figures } from './measured.js';

const toMicroseconds = (ms: number): number => Math.round(ms * 1000);

/** An HDR histogram of milliseconds: three significant digits, down to a microsecond. */
export class Latencies {
  readonly #histogram = build({ numberOfSignificantValueDigits: 3, bitBucketSize: 64 });
  #least = Infinity;
  #most = 0;
  #sum = 0;

  get count(): number {
    return this.#histogram.totalCount;
  }

  add(ms: number): void {
    const value = toMicroseconds(ms);
    this.#histogram.recordValue(value);
    this.#sum += value;
    if (value < this.#least) this.#least = value;
    if (value > this.#most) this.#most = value;
  }

  percentile(percent: number): number {
    return Math.min(this.#histogram.getValueAtPercentile(percent), this.#most) / 1000;
  }

  figures(): Figures['latency'] {
    return {
      min: Math.min(this.#least, this.#most) / 1000,
      mean: Math.round(this.#sum / (this.count || 1)) / 1000,
      p50: this.percentile(50),
      p90: this.percentile(90),
      p95: this.percentile(95),
      p99: this.percentile(99),
      max: this.#most / 1000,
    };
  }
}
