import type { ClientRequest, IncomingMessage } from 'node:http';
import type { SentRequest } from '@kit/core';

const MOST_RECORDED_BYTES = 32 * 1024 * 1024;

/** One request and its response as they crossed the socket. A redirect starts another. */
export class Exchange {
  /** superagent adds `text` once it has read the body. */
  response?: IncomingMessage & { text?: string };
  readonly #chunks: Uint8Array[] = [];
  #size = 0;

  constructor(
    readonly outgoing: ClientRequest,
    readonly origin: string,
    /** What a reader of a failure should know about this request. */
    readonly notes: string[],
  ) {
    outgoing.once('response', (response) => (this.response = response));
    for (const name of ['write', 'end'] as const) {
      const send = outgoing[name].bind(outgoing) as (...args: unknown[]) => never;
      outgoing[name] = (...args: unknown[]) => {
        this.#record(args[0], args[1]);
        return send(...args);
      };
    }
  }

  get url(): string {
    return this.origin + this.outgoing.path;
  }

  get sent(): SentRequest {
    const { method } = this.outgoing;
    const body = Buffer.concat(this.#chunks);
    return { method, url: this.url, headers: this.outgoing.getHeaders(), body };
  }

  #record(chunk: unknown, encoding: unknown): void {
    const bytes =
      typeof chunk === 'string'
        ? Buffer.from(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8')
        : chunk;
    if (!(bytes instanceof Uint8Array) || this.#size > MOST_RECORDED_BYTES) return;
    this.#size += bytes.length;
    if (this.#size <= MOST_RECORDED_BYTES) this.#chunks.push(bytes);
    else this.notes.push('The request body is over 32 MiB, so the curl line has only its start.');
  }
}
