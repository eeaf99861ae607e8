import * as http from 'node:http';
import * as https from 'node:https';
import { messageOf, startTimer } from '@kit/core';
import { CannotRun } from '../engine/target.js';

export interface Outgoing {
  /** Has the host. `path` is sent as it is, so no value in it can lead elsewhere. */
  base: URL;
  method: string;
  path: string;
  headers: Record<string, string>;
  body: string | undefined;
}

/** `body` is only its start. */
export type Answer = { status: number; body: string } | { problem: string };

const KEPT_BYTES = 2000;

/** Sends one request at a time, and follows no redirect. */
export class Sender {
  readonly #agents: Record<string, http.Agent> = {};

  constructor(
    private readonly timeout: number,
    private readonly keepAlive: boolean,
  ) {}

  close(): void {
    for (const agent of Object.values(this.#agents)) agent.destroy();
  }

  send({ base, method, path, headers, body }: Outgoing): Promise<Answer> {
    const client = base.protocol === 'https:' ? https : http;
    const agent = (this.#agents[base.protocol] ??= new client.Agent({ keepAlive: this.keepAlive }));
    // Left to itself, Node gives the body of a GET or a DELETE no length.
    const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
    let request: http.ClientRequest;
    try {
      request = client.request(base, { method, path, agent, headers: { ...headers, ...length } });
    } catch (cause) {
      throw new CannotRun(`fuzzHttp() cannot make this request: ${messageOf(cause)}`, { cause });
    }

    return new Promise((resolve, reject) => {
      let isConnected = false;
      let answered: number | undefined;
      const cancel = startTimer(this.timeout, () =>
        fail(`gave no full answer in ${this.timeout} ms`),
      );
      function fail(problem: string): void {
        cancel();
        // A server may refuse a large body by closing as soon as it has said so.
        if (answered === 413) resolve({ status: answered, body: '' });
        else if (isConnected) resolve({ problem });
        else reject(new CannotRun(`fuzzHttp() cannot connect to ${base.origin}: it ${problem}.`));
        request.destroy();
      }
      const drop = (error: Error): void =>
        fail(`${isConnected ? 'dropped' : 'refused'} the connection (${messageOf(error)})`);

      request.on('error', drop).on('socket', (socket) => {
        if (request.reusedSocket) isConnected = true;
        else
          socket.once(client === https ? 'secureConnect' : 'connect', () => (isConnected = true));
      });
      request.on('response', (response) => {
        const status = (answered = response.statusCode!);
        let start = Buffer.alloc(0);
        response.on('error', drop).on('data', (chunk: Buffer) => {
          if (start.length < KEPT_BYTES)
            start = Buffer.concat([start, chunk.subarray(0, KEPT_BYTES)]);
        });
        response.on('end', () => {
          cancel();
          resolve({ status, body: start.toString() });
        });
      });
      request.end(body);
    });
  }
}
