import { now, sleep } from '@kit/core';
import { analyse } from '../sql/analyse.js';
import type { Statement } from '../sql/statement.js';
import type { Backend } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import { Fields, typeOf, type Frame } from '../wire/frames.js';
import { notice, query, READY } from '../wire/messages.js';
import { TEST_ENDED, type Guest } from './guest.js';
import type { Journal } from './journal.js';

/** Where relayed clients get their backends. */
export interface BackendSource {
  connect(settings: Settings): Promise<Backend>;
  /** Sees every statement before it is sent. What it throws closes the connection. */
  observe?(backend: Backend, statements: readonly Statement[]): void;
  /** Sees every command tag and notice. Gives true to keep one from the client. */
  overhear?(backend: Backend, answer: Frame): boolean;
  /** Takes a backend back. It is idle if it has answered everything, outside a transaction. */
  giveBack(backend: Backend, isIdle: boolean): Promise<void>;
}

const CANCEL_EVERY_MS = 25;
const CANCEL_LIMIT_MS = 1000;

/** One client and a backend of its own, with the frames passed between them unchanged. */
export class Line {
  readonly guest: Guest;
  /** Set once it has logged in. */
  backend: Backend | undefined;
  /** Whether the client has sent anything since this was last cleared. */
  wasUsed = false;
  /** While set, the client's frames wait for it. */
  held: Promise<void> | undefined;
  readonly #source: BackendSource;
  readonly #journal: Journal;
  readonly #prepared = new Map<string, string>();
  #unanswered = 0;
  #isMidBatch = false;
  #ended: string | undefined;
  /** Set while the backend answers a statement of Kit's. */
  #onOwnAnswered: (() => void) | undefined;

  constructor(guest: Guest, source: BackendSource, journal: Journal) {
    this.guest = guest;
    this.#source = source;
    this.#journal = journal;
  }

  /** Whether the backend has answered all that was sent. It may be in a transaction. */
  get isAnswered(): boolean {
    return this.backend !== undefined && this.#unanswered === 0 && !this.#isMidBatch;
  }

  get isIdle(): boolean {
    return this.isAnswered && this.backend?.status === 'I';
  }

  /** Has `pass` take the backend from the client at once. */
  end(reason: string): void {
    this.#ended = reason;
    this.guest.peer.wake();
  }

  /** Cancels what is running on a held line. Resolves to whether the backend has answered all. */
  async cancel(): Promise<boolean> {
    const deadline = now() + CANCEL_LIMIT_MS;
    while (this.#unanswered > 0 && now() < deadline) {
      await this.backend?.cancel();
      await sleep(CANCEL_EVERY_MS);
    }
    return this.isAnswered;
  }

  /** Runs SQL of Kit's own on a held line that has answered all. The client sees nothing of it. */
  runOwn(sql: string): Promise<void> {
    const { backend } = this;
    if (backend?.tap === undefined || backend.lost !== undefined) return Promise.resolve();
    backend.out.add(query(Buffer.from(sql)));
    backend.out.flush();
    return new Promise((resolve) => (this.#onOwnAnswered = resolve));
  }

  async pass(): Promise<void> {
    const { guest } = this;
    const { peer } = guest;
    const backend = (this.backend = await this.#source.connect(guest.settings));
    backend.tap = (frame) => this.#answer(backend, frame);
    backend.onLost = () => {
      this.#onOwnAnswered?.();
      peer.close();
    };
    guest.welcome(backend.pid, backend.parameters, () => void (backend.tap && backend.cancel()));
    const hasEnded = (): boolean => this.#ended !== undefined;
    try {
      for (let frame; (frame = await peer.next(hasEnded));) {
        while (this.held !== undefined) await this.held;
        if (typeOf(frame) === 'X') return peer.close();
        this.#send(backend, frame);
        if (!peer.hasUnread) backend.out.flush();
        // A backend that is stuck must not keep the test from ending.
        if (backend.out.isFull) await Promise.race([backend.out.hasRoom(), peer.woken(hasEnded)]);
      }
      for (let left = this.#unanswered; left > 0 && this.#ended !== undefined; left--) {
        peer.out.add(notice('ERROR', TEST_ENDED, this.#ended));
        peer.out.add(READY.I);
      }
    } finally {
      const isIdle = this.isIdle && this.#onOwnAnswered === undefined;
      backend.tap = backend.onLost = undefined;
      this.#onOwnAnswered?.();
      // A statement of a finished test must not run on. That of a client that left may, as it would.
      if (this.#unanswered > 0 && hasEnded()) await backend.cancel();
      backend.resume();
      await this.#source.giveBack(backend, isIdle && backend.lost === undefined);
    }
  }

  #send(backend: Backend, frame: Frame): void {
    const type = typeOf(frame);
    this.wasUsed = true;
    if ('QPB'.includes(type)) this.#note(backend, frame);
    if ('QSF'.includes(type)) [this.#unanswered, this.#isMidBatch] = [this.#unanswered + 1, false];
    else if ('PBDEC'.includes(type)) this.#isMidBatch = true;
    backend.out.add(frame);
  }

  #answer(backend: Backend, frame: Frame): void {
    const type = typeOf(frame);
    const { out } = this.guest.peer;
    // A notification or a changed parameter is the client's, whenever it comes.
    if (this.#onOwnAnswered !== undefined && type !== 'A' && type !== 'S') {
      if (type !== 'Z') return;
      this.#onOwnAnswered();
      return (this.#onOwnAnswered = undefined);
    }
    if ((type === 'C' || type === 'N') && this.#source.overhear?.(backend, frame)) return;
    out.add(frame);
    if (type !== 'Z') return backend.holdFor(out);
    this.#unanswered--;
    out.flush();
  }

  #note(backend: Backend, frame: Frame): void {
    const fields = new Fields(frame);
    const name = typeOf(frame) === 'Q' ? undefined : fields.string();
    if (typeOf(frame) === 'B')
      return this.#journal.record(this.#prepared.get(fields.string()) ?? '', frame);
    const sql = fields.terminated();
    const start = sql.toString('utf8', 0, 2000);
    if (name === undefined) this.#journal.record(start);
    else this.#prepared.set(name, start);
    this.#source.observe?.(backend, analyse(sql));
  }
}
