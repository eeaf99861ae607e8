import { getHeapStatistics } from 'node:v8';
import { now } from '@kit/core';

const STEPS_BETWEEN_LOOKS = 64;
const TIME_BETWEEN_WEIGHINGS = 20;
/** V8 ends the process when one array passes about twice this. */
const MOST_GROWTH = 512 * 2 ** 20;

/** Stops a case that does not end from the inside, since no timer fires while it holds the thread. */
export class Watchdog {
  #steps = STEPS_BETWEEN_LOOKS;
  #weighAt: number | undefined;
  #limit = Infinity;
  #heapLimit: number | undefined;
  /** Concurrent tests overlap their cases. */
  #open = 0;
  #stop: Error | undefined;

  begin(limit: number): void {
    this.#limit = this.#open++ === 0 ? limit : Math.max(limit, this.#limit);
    this.#weighAt = this.#heapLimit = undefined;
  }

  end(): Error | undefined {
    const stop = this.#stop;
    this.#stop = undefined;
    this.#open--;
    return stop;
  }

  call(): void {
    if (--this.#steps < 0) this.#look();
  }

  /** Every loop throws again, so one that catches the error of an inner loop ends too. */
  turn(): void {
    if (this.#stop !== undefined) throw this.#stop;
    this.call();
  }

  #look(): void {
    this.#steps = STEPS_BETWEEN_LOOKS;
    if (this.#open === 0) return;
    const time = now();
    this.#weighAt ??= time + TIME_BETWEEN_WEIGHINGS;
    if (time > this.#limit) {
      this.#stop ??= new Error('It did not finish in time, and was stopped. It may loop forever.');
    } else if (time > this.#weighAt && this.#isSwollen()) {
      this.#stop ??= new Error('It was filling the memory, and was stopped. It may loop forever.');
    }
    if (this.#stop !== undefined) throw this.#stop;
  }

  #isSwollen(): boolean {
    this.#weighAt = undefined;
    const { used_heap_size: used, heap_size_limit: most } = getHeapStatistics();
    this.#heapLimit ??= used + Math.min(MOST_GROWTH, (most - used) / 2);
    return used > this.#heapLimit;
  }
}
