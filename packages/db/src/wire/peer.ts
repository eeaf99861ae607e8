import type { Socket } from 'node:net';
import { FrameReader, type Frame } from './frames.js';
import { notice } from './messages.js';
import { Outbox } from './outbox.js';

const MESSAGE_LIMIT = 256 * 2 ** 20;
const READ_AHEAD = 2 ** 20;

/** A client's connection to the proxy. Frames are pulled, so a slow reader slows the client. */
export class Peer {
  readonly socket: Socket;
  readonly out: Outbox;
  readonly #reader = new FrameReader();
  #isOver = false;
  #reading: (() => void) | undefined;
  #onWake: (() => void) | undefined;

  constructor(socket: Socket) {
    this.socket = socket;
    this.out = new Outbox(socket);
    socket.on('error', () => undefined);
    socket.on('data', (chunk) => {
      this.#reader.push(chunk);
      if (this.#reading === undefined && this.#reader.size > READ_AHEAD) socket.pause();
      this.#resumeReader();
    });
    socket.on('close', () => {
      this.#isOver = true;
      this.wake();
    });
  }

  get hasUnread(): boolean {
    return this.#reader.size > 0;
  }

  /** Shows as many of the bytes that have arrived as `measure` asks for, if it asks for any. */
  peekIf(measure: (bytes: Buffer) => number): Buffer | undefined {
    const bytes = this.#reader.peek();
    const size = bytes === undefined ? 0 : measure(bytes);
    return size === 0 ? undefined : bytes?.subarray(0, size);
  }

  skip(size: number): void {
    this.#reader.takeBytes(size);
  }

  /** The next frame. Undefined once the client is gone, or once `stop` holds after a `wake`. */
  async next(
    stop?: () => boolean,
    limit = MESSAGE_LIMIT,
    typed = true,
  ): Promise<Frame | undefined> {
    while (!stop?.()) {
      const frame = this.#reader.take(limit, typed);
      if (frame !== undefined || this.#isOver) return frame;
      this.socket.resume();
      await new Promise<void>((resolve) => (this.#reading = resolve));
    }
    return undefined;
  }

  /** Resolves at the next `wake`, at once if `stop` holds. New bytes do not count. */
  woken(stop: () => boolean): Promise<void> {
    return new Promise((resolve) => (stop() ? resolve() : (this.#onWake = resolve)));
  }

  wake(): void {
    this.#onWake?.();
    this.#resumeReader();
  }

  #resumeReader(): void {
    this.#reading?.();
    this.#reading = undefined;
  }

  /** Ends the connection, with a last error if there is one. */
  close(code?: string, text = ''): void {
    if (code !== undefined) this.out.add(notice('FATAL', code, text));
    this.out.flush();
    this.socket.destroySoon();
  }
}
