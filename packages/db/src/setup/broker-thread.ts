import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Broker, BrokerConfig } from '../broker/protocol.js';

/** On Node 20, pg looks for Cloudflare by making a Response, which loads all of fetch. */
const FLAGS = process.versions.node.startsWith('20.') ? ['--no-experimental-fetch'] : [];

/** The broker's thread. It loads its code while the server starts and the migrations run. */
export class BrokerThread {
  readonly #worker = new Worker(createRequire(import.meta.url).resolve('#broker'), {
    execArgv: FLAGS,
  });
  readonly #crashed = new Promise<never>((_, reject) => this.#worker.once('error', reject));

  constructor() {
    this.#crashed.catch(() => undefined);
  }

  async start(config: BrokerConfig): Promise<Broker> {
    return { ...(await this.#ask<Broker>(config)), stop: (isLast) => this.#ask<number>(isLast) };
  }

  /** Lets the process end while the thread runs. */
  unref(): void {
    this.#worker.unref();
  }

  async end(): Promise<void> {
    await this.#worker.terminate();
  }

  async #ask<Answer>(message: unknown): Promise<Answer> {
    this.#worker.ref();
    this.#worker.postMessage(message);
    const [answer] = await Promise.race([
      once(this.#worker, 'message') as Promise<[Answer]>,
      this.#crashed,
    ]);
    return answer;
  }
}
