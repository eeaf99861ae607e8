import type { Socket } from 'node:net';
import { setImmediate } from 'node:timers';

/** Gathers the frames of one turn of the event loop into one write. */
export class Outbox {
  readonly #socket: Socket;
  #frames: Buffer[] = [];
  #size = 0;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  get isFull(): boolean {
    return this.#socket.writableNeedDrain;
  }

  add(frame: Buffer): void {
    if (this.#frames.push(frame) === 1) setImmediate(() => this.flush());
    if ((this.#size += frame.length) > 65_536) this.flush();
  }

  flush(): void {
    const frames = this.#frames;
    if (frames.length === 0) return;
    this.#frames = [];
    this.#size = 0;
    if (this.#socket.writable)
      this.#socket.write(frames.length === 1 ? frames[0]! : Buffer.concat(frames));
  }

  /** Resolves when the other end takes bytes again, or is gone. */
  hasRoom(): Promise<void> {
    return new Promise((resolve) => {
      const done = (): void => {
        this.#socket.off('drain', done).off('close', done);
        resolve();
      };
      if (this.isFull) this.#socket.on('drain', done).on('close', done);
      else resolve();
    });
  }
}
