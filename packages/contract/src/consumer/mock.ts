import { now, sleep } from '@kit/core';
import { forward, spelledAs, type RelayedRequest, type Reply } from '../relay.js';
import { bodyFlaws, hasMatchers } from './body.js';
import { declare, type Declared } from './declare.js';
import type { HttpInteraction } from './interaction.js';

const PATIENCE_MS = 2000;

/** Pact's mock server, for one interaction. Alone in it, an interaction cannot stand in for another. */
export class Mock {
  readonly #port: number;
  readonly #url: string;

  private constructor(
    readonly interaction: HttpInteraction,
    readonly declared: Declared,
  ) {
    this.#port = declared.pact.createMockServer('127.0.0.1');
    this.#url = `http://127.0.0.1:${this.#port}`;
  }

  static async open(interaction: HttpInteraction): Promise<Mock> {
    return new Mock(interaction, await declare(interaction));
  }

  close(): void {
    this.declared.pact.cleanupMockServer(this.#port);
  }

  /** Pact's reply, or undefined if it refuses the request. */
  async #ask(request: RelayedRequest): Promise<Reply | undefined> {
    const headers = spelledAs(this.declared.stored.request.headers ?? {}, request.headers);
    const reply = await forward(this.#url, { ...request, headers });
    return reply.status === 500 && 'x-pact' in reply.headers ? undefined : reply;
  }

  /** The response, or undefined if the request does not fit. Links in it lead to `publicUrl`. */
  async answer(request: RelayedRequest, publicUrl: string): Promise<Reply | undefined> {
    const { stored, requestBody, responseBody } = this.declared;
    if (request.method !== stored.request.method) return undefined;
    const reply = await this.#ask(request);
    if (reply === undefined || (await bodyFlaws(requestBody, request)).length > 0) return undefined;

    const relink = (text: unknown): string => String(text).replaceAll(this.#url, publicUrl);
    const { 'transfer-encoding': _chunked, ...headers } = reply.headers;
    for (const [name, values] of Object.entries(this.interaction.response.headers ?? {})) {
      const known = name.toLowerCase();
      headers[known] = [hasMatchers(values) ? (headers[known] ?? []) : values].flat().map(relink);
    }
    if (responseBody?.declared === undefined && responseBody !== undefined) {
      headers['content-type'] = responseBody.type;
    }
    const body = responseBody?.bytes ?? Buffer.from(relink(reply.body));
    if (request.method !== 'HEAD' && (body.length > 0 || 'content-length' in headers)) {
      headers['content-length'] = body.length;
    }
    return { status: reply.status, headers, body };
  }

  /**
   * Why the request does not fit the interaction: no lines if it does, and undefined if it is for
   * another method or path. A new server is asked, so that all its complaints are about this request.
   */
  static async flaws(
    interaction: HttpInteraction,
    requestFor: (declared: Declared) => RelayedRequest,
  ): Promise<string[] | undefined> {
    const mock = await Mock.open(interaction);
    try {
      const request = requestFor(mock.declared);
      if (await mock.#ask(request)) return await bodyFlaws(mock.declared.requestBody, request);
      // The server replies first, and notes the request on another thread.
      for (const deadline = now() + PATIENCE_MS; now() < deadline; await sleep(1)) {
        const complaint = mock.declared.pact
          .mockServerMismatches(mock.#port)
          .find(({ type }) => type !== 'missing-request');
        if (complaint === undefined) continue;
        if (complaint.type === 'request-not-found') return undefined;
        const lines = (complaint.mismatches ?? []).flatMap(({ mismatch, path }) =>
          mismatch ? [path ? `${path}: ${mismatch}` : mismatch] : [],
        );
        if (lines.length > 0) return lines;
        break;
      }
      return ["Pact's mock refused the request, and gave no reason."];
    } finally {
      mock.close();
    }
  }
}
