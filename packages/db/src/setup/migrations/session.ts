import type { Backend } from '../../wire/backend.js';
import { connectBackend } from '../../wire/connect.js';
import { frame, typeOf } from '../../wire/frames.js';
import { COPY_DONE, noticeFields, query } from '../../wire/messages.js';
import { errorAt, failureOf } from './failure.js';
import type { Item } from './split.js';

/** Where a statement came from, and the errors that do not count. */
export interface Origin {
  name: string;
  item: Pick<Item, 'text' | 'line'>;
  prefix?: string;
  excused?: readonly string[];
}

const MOST_UNANSWERED = 500;

/** A connection that sends statements without waiting for each, and throws the first error at the next wait. */
export class Session {
  readonly url: string;
  #backend: Backend;
  #failure: Error | undefined;
  #unanswered = 0;

  private constructor(url: string, backend: Backend) {
    this.url = url;
    this.#backend = backend;
  }

  static async open(url: string): Promise<Session> {
    return new Session(url, await connectBackend(url));
  }

  /** Whether it was in a transaction at the last wait. */
  get isInTransaction(): boolean {
    return this.#backend.status !== 'I';
  }

  /** `sql` is bytes, one to a character. */
  async send(sql: string, origin: Origin): Promise<void> {
    const nul = sql.indexOf('\0');
    if (nul !== -1) throw errorAt(origin, sql.slice(0, nul), 'SQL cannot hold a NUL character.');
    if (++this.#unanswered > MOST_UNANSWERED) await this.wait();
    this.#backend.send(query(Buffer.from(sql, 'latin1')), (answer) => {
      if (typeOf(answer) !== 'E') return;
      const fields = noticeFields(answer);
      if (!origin.excused?.includes(fields.get('C') ?? ''))
        this.#failure ??= failureOf(fields, origin);
    });
    await this.#room();
  }

  async sendRows(rows: string): Promise<void> {
    this.#backend.out.add(frame('d', Buffer.from(rows, 'latin1')));
    await this.#room();
  }

  endRows(): Promise<void> {
    this.#backend.out.add(COPY_DONE);
    return this.wait();
  }

  async wait(): Promise<void> {
    this.#unanswered = 0;
    await this.#backend.drain().catch((error: Error) => (this.#failure ??= error));
    if (this.#failure !== undefined) throw this.#failure;
  }

  /** The first value that a query of Kit's own gives. */
  async value(sql: string): Promise<string | null | undefined> {
    await this.wait();
    return (await this.#backend.rows(sql))[0]?.[0];
  }

  async reconnect(): Promise<void> {
    await this.wait();
    this.close();
    this.#backend = await connectBackend(this.url);
  }

  close(): void {
    this.#backend.close();
  }

  async #room(): Promise<void> {
    if (this.#backend.out.isFull) await this.#backend.out.hasRoom();
    if (this.#failure !== undefined) throw this.#failure;
  }
}
