import { pointAt, type CallSite } from '@kit/core';

export interface Entry {
  readonly site: CallSite;
  /** Such as `GET /users`. */
  readonly label: () => string;
  readonly sent: boolean;
  cancel(): void;
}

/** The requests of one test whose outcome the test has not yet received. */
export class Ledger {
  readonly open = new Set<Entry>();
  /** Failures of requests that were sent with `end()` and no callback that takes them. */
  readonly unheard: Error[] = [];
  /** Each ends a stream that may outlive its request. */
  readonly hangUps: (() => void)[] = [];
  closed = false;

  /** Cancels what is still open, and gives the error that must fail the test, if there is one. */
  close(): Error | undefined {
    this.closed = true;
    const entries = [...this.open];
    for (const entry of entries) entry.cancel();
    for (const hangUp of this.hangUps) hangUp();
    if (entries[0] === undefined) return this.unheard[0];
    const lines = entries.map(({ label, sent }) =>
      sent
        ? `${label()} was still running when the test ended, so its checks never ran.`
        : `${label()} was built but never awaited, so it was not sent and its checks never ran.`,
    );
    return pointAt(
      entries[0].site,
      new Error(`${lines.join('\n')}\nPut await before the request.`),
    );
  }
}
