import { now } from '@kit/core';

/** A line that a terminal redraws for each sample. A log gets one line for each round. */
export class Progress {
  readonly #start = now();
  #round = -1;

  show(round: number, rounds: number, name: string, shareDone: number): void {
    const { isTTY, columns } = process.stderr;
    const left = Math.ceil((((now() - this.#start) / shareDone) * (1 - shareDone)) / 1000);
    const text = `Round ${round + 1} of ${rounds}${shareDone > 0 ? `, about ${left} s left` : ''}`;
    if (isTTY) process.stderr.write(`\r\x1b[K${`${text}: ${name}`.slice(0, (columns || 80) - 1)}`);
    else if (round !== this.#round) process.stderr.write(`${text}\n`);
    this.#round = round;
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
