import { now, sleep } from '@kit/core';
import { CLOSED_WITH_FILE, CLOSED_WITH_TEST, refuseQueries, type Guest } from './guest.js';
import type { Journal } from './journal.js';
import { Line, type BackendSource } from './line.js';

/** How long a transaction of the application's background work may take to end by itself. */
const GRACE_MS = 500;

/** The clients that have real sessions on one database. */
export class Relay {
  readonly #journal: Journal;
  readonly #lines = new Map<Line, Promise<void>>();
  #ended: string | undefined;
  #paused: Promise<void> | undefined;

  constructor(journal: Journal) {
    this.#journal = journal;
  }

  async serve(guest: Guest, source: BackendSource): Promise<void> {
    while (this.#paused !== undefined) await this.#paused;
    const line = new Line(guest, source, this.#journal);
    if (this.#ended !== undefined) line.end(this.#ended);
    const work = line.pass().finally(() => this.#lines.delete(line));
    this.#lines.set(line, work);
    await work;
    if (this.#ended !== undefined) await refuseQueries(guest.peer, this.#ended);
  }

  /** Takes every backend from its client at once. Resolves when the sources have them all back. */
  async end(reason: string): Promise<void> {
    this.#ended = reason;
    for (const line of this.#lines.keys()) line.end(reason);
    await Promise.allSettled(this.#lines.values());
  }

  /** Closes the clients' connections, so that a pool which lives on connects again. */
  hangUp(): void {
    for (const { guest } of this.#lines.keys()) guest.peer.close('57P01', CLOSED_WITH_FILE);
  }

  /** Resolves once every client has left by itself. */
  async emptied(): Promise<void> {
    while (this.#lines.size > 0) await Promise.allSettled(this.#lines.values());
  }

  /**
   * Runs `work` while every line is idle and no client is heard. A line that does not come to rest
   * by itself is handed to `onBusy` first; unless that throws, its statement is cancelled and its
   * transaction rolled back. Idle connections stay open.
   */
  async whilePaused<Result>(
    onBusy: () => void,
    work: (lines: Line[]) => Promise<Result>,
  ): Promise<Result> {
    let resume = (): void => undefined;
    const paused = (this.#paused = new Promise((resolve) => (resume = resolve)));
    try {
      const deadline = now() + GRACE_MS;
      for (;;) {
        const lines = [...this.#lines.keys()];
        for (const line of lines) if (line.isIdle) line.held = paused;
        const busy = lines.filter(({ held }) => held === undefined);
        if (busy.length === 0) return await work(lines);
        // A line that is still logging in will be idle soon.
        const late = now() > deadline ? busy.filter(({ backend }) => backend !== undefined) : [];
        if (late.length > 0) onBusy();
        await Promise.all([sleep(1), ...late.map((line) => this.#stop(line, paused))]);
      }
    } finally {
      this.#paused = undefined;
      for (const line of this.#lines.keys()) line.held = undefined;
      resume();
    }
  }

  async #stop(line: Line, paused: Promise<void>): Promise<void> {
    line.held = paused;
    if (await line.cancel()) return line.runOwn('rollback');
    line.guest.peer.close('57P01', CLOSED_WITH_TEST);
    line.backend?.close();
  }
}
