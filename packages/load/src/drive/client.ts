import http, { type IncomingHttpHeaders } from 'node:http';
import https from 'node:https';
import { urlToHttpOptions } from 'node:url';
import { startTimer } from '@kit/core';
import type { PlannedRequest } from '../plan/request.js';
import { MOST_AT_ONCE } from '../plan/shape.js';
import type { Outcome } from '../record/tally.js';
import type { Cookies } from './cookies.js';
import { answered, broken, timedOut } from './outcomes.js';
import type { Run } from './run.js';

export interface Exchange {
  outcome: Outcome;
  headers: IncomingHttpHeaders;
  /** Empty, unless the client keeps bodies. */
  chunks: Buffer[];
}

export const LARGEST_BODY_MB = 64;
// With any timeout, an agent drops an idle socket just before the server's keep-alive ends.
const AGENT = { keepAlive: true, maxFreeSockets: MOST_AT_ONCE, timeout: 60_000 };

/** Sends each request at once, on an idle connection or a new one. */
export class Client {
  readonly #run: Run;
  readonly #keepsBodies: boolean;
  readonly #plain = new http.Agent(AGENT);
  readonly #secure = new https.Agent(AGENT);
  readonly #prepared = new WeakMap<PlannedRequest, https.RequestOptions>();

  constructor(run: Run, { keepsBodies }: { keepsBodies: boolean }) {
    this.#run = run;
    this.#keepsBodies = keepsBodies;
  }

  #optionsOf(request: PlannedRequest): https.RequestOptions {
    const known = this.#prepared.get(request);
    if (known !== undefined) return known;
    const { method, headers, body } = request;
    const url = new URL(request.url);
    const options = {
      ...urlToHttpOptions(url),
      method,
      headers: body ? { ...headers, 'content-length': body.length } : headers,
      agent: url.protocol === 'https:' ? this.#secure : this.#plain,
      // A test server on loopback signs its own certificate.
      rejectUnauthorized: url.hostname === this.#run.plan.allowHost?.toLowerCase(),
    };
    this.#prepared.set(request, options);
    return options;
  }

  /** Latency and the timeout count from `due`. Never rejects. */
  send(request: PlannedRequest, due: number, cookies?: Cookies): Promise<Exchange> {
    const { plan, recorder } = this.#run;
    const options = this.#optionsOf(cookies?.addedTo(request) ?? request);
    const waited = (): number => recorder.time() - due;
    return new Promise((resolve) => {
      const chunks: Buffer[] = [];
      const end = (outcome: Outcome, headers: IncomingHttpHeaders = {}): void => {
        cancel();
        resolve({ outcome, headers, chunks });
      };
      const giveUp = (outcome: Outcome): void => {
        end(outcome);
        sent.destroy();
      };
      const cancel = startTimer(Math.max(1, plan.timeout - waited()), () =>
        giveUp(timedOut(plan.timeout, waited())),
      );
      const sent = (options.protocol === 'https:' ? https : http).request(options, (response) => {
        let size = 0;
        cookies?.keep(request, response.headers);
        response
          .on('error', (error) => end(broken(error)))
          .on('end', () => end(answered(request, response.statusCode!, waited()), response.headers))
          .on('data', (chunk: Buffer) => {
            if (!this.#keepsBodies) return;
            if ((size += chunk.length) <= LARGEST_BODY_MB * 2 ** 20) chunks.push(chunk);
            else giveUp({ kind: 'failed', reason: `a body over ${LARGEST_BODY_MB} MB` });
          });
      });
      sent.on('error', (error) => end(broken(error))).end(request.body);
    });
  }

  /** Closes every connection, and so ends the requests that are under way. */
  close(): void {
    this.#plain.destroy();
    this.#secure.destroy();
  }
}
