import { analyse } from '../sql/analyse.js';
import type { Statement } from '../sql/statement.js';
import type { Backend } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import { Fields, typeOf, type Frame } from '../wire/frames.js';
import { notice, READY } from '../wire/messages.js';
import { refuseQueries, TEST_ENDED, type Guest } from './guest.js';
import type { Journal } from './journal.js';

/** Where relayed clients get their backends. */
export interface BackendSource {
  connect(settings: Settings): Promise<Backend>;
  /** Sees every statement before it is sent. */
  observe?(backend: Backend, statements: readonly Statement[]): void;
  /** Takes a backend back. It is idle if it has answered everything, outside a transaction. */
  giveBack(backend: Backend, isIdle: boolean): Promise<void>;
}

/** Passes each client's frames to a backend of its own, unchanged. */
export class Relay {
  readonly #source: BackendSource;
  readonly #journal: Journal;
  readonly #active = new Map<Guest, Promise<void>>();
  #ended: string | undefined;

  constructor(source: BackendSource, journal: Journal) {
    this.#source = source;
    this.#journal = journal;
  }

  async serve(guest: Guest): Promise<void> {
    const work = this.#pass(guest);
    this.#active.set(guest, work);
    await work.finally(() => this.#active.delete(guest));
    if (this.#ended !== undefined) await refuseQueries(guest.peer, this.#ended);
  }

  /** Takes every backend from its client at once. Resolves when the source has them all back. */
  async end(reason: string): Promise<void> {
    this.#ended = reason;
    for (const { peer } of this.#active.keys()) peer.wake();
    await Promise.allSettled(this.#active.values());
  }

  async #pass(guest: Guest): Promise<void> {
    const { peer } = guest;
    const backend = await this.#source.connect(guest.settings);
    const prepared = new Map<string, string>();
    let unanswered = 0;
    let isMidBatch = false;
    backend.tap = (frame) => {
      peer.out.add(frame);
      if (typeOf(frame) !== 'Z') return backend.holdFor(peer.out);
      unanswered--;
      peer.out.flush();
    };
    backend.onLost = () => peer.close();
    guest.welcome(backend.pid, backend.parameters, () => void (backend.tap && backend.cancel()));
    try {
      const hasEnded = (): boolean => this.#ended !== undefined;
      for (let frame; (frame = await peer.next(hasEnded));) {
        const type = typeOf(frame);
        if (type === 'X') return peer.close();
        if ('QPB'.includes(type)) this.#note(backend, frame, prepared);
        if ('QSF'.includes(type)) [unanswered, isMidBatch] = [unanswered + 1, false];
        else if ('PBDEC'.includes(type)) isMidBatch = true;
        backend.out.add(frame);
        if (!peer.hasUnread) backend.out.flush();
        // A backend that is stuck must not keep the test from ending.
        if (backend.out.isFull) await Promise.race([backend.out.hasRoom(), peer.woken(hasEnded)]);
      }
      for (let left = unanswered; left > 0 && this.#ended !== undefined; left--) {
        peer.out.add(notice('ERROR', TEST_ENDED, this.#ended));
        peer.out.add(READY.I);
      }
    } finally {
      backend.tap = backend.onLost = undefined;
      // A statement of a finished test must not run on. That of a client that left may, as it would.
      if (unanswered > 0 && this.#ended !== undefined) await backend.cancel();
      backend.resume();
      const isIdle = unanswered === 0 && !isMidBatch && backend.status === 'I';
      await this.#source.giveBack(backend, isIdle && backend.lost === undefined);
    }
  }

  #note(backend: Backend, frame: Frame, prepared: Map<string, string>): void {
    const fields = new Fields(frame);
    const name = typeOf(frame) === 'Q' ? undefined : fields.string();
    if (typeOf(frame) === 'B')
      return this.#journal.record(prepared.get(fields.string()) ?? '', frame);
    const sql = fields.terminated();
    const start = sql.toString('utf8', 0, 2000);
    if (name === undefined) this.#journal.record(start);
    else prepared.set(name, start);
    this.#source.observe?.(backend, analyse(sql));
  }
}
