import { drawStatusLine, now } from '@kit/core';

/** A line that a terminal redraws for each sample. A log gets one line for each round. */
export class Progress {
  readonly #start = now();
  #round = -1;

  show(round: number, rounds: number, name: string, shareDone: number): void {
    const left = Math.ceil((((now() - this.#start) / shareDone) * (1 - shareDone)) / 1000);
    const text = `Round ${round + 1} of ${rounds}${shareDone > 0 ? `, about ${left} s left` : ''}`;
    if (!drawStatusLine(`${text}: ${name}`) && round !== this.#round)
      process.stderr.write(`${text}\n`);
    this.#round = round;
  }

  clear(): void {
    drawStatusLine();
  }
}
