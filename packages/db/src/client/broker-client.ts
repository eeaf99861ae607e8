import { connect, type Socket } from 'node:net';
import { readLines, writeLine, type Address, type Calls, type Reply } from '../broker/protocol.js';

const GONE = "The global set-up's databases are gone: the run has ended, or the set-up crashed.";
const clients = new Map<string, BrokerClient>();

/** A test process's line to the broker. When the process ends, the broker takes its databases back. */
export class BrokerClient {
  readonly #socket: Socket;
  readonly #token: string;
  readonly #pending = new Map<number, (reply: Reply) => void>();
  #lastId = 0;

  private constructor({ port, token }: Address) {
    this.#token = token;
    this.#socket = connect({ host: '127.0.0.1', port, noDelay: true });
    readLines<Reply>(this.#socket, (reply) => this.#pending.get(reply.id)?.(reply));
    this.#socket.on('error', () => undefined);
    this.#socket.on('close', () => {
      clients.delete(token);
      for (const [id, settle] of this.#pending) settle({ id, error: GONE });
    });
  }

  static to(address: Address): BrokerClient {
    const client = clients.get(address.token) ?? new BrokerClient(address);
    clients.set(address.token, client);
    return client;
  }

  nextId(): number {
    return ++this.#lastId;
  }

  async call<Name extends keyof Calls>(name: Name, input: Calls[Name][0]): Promise<Calls[Name][1]> {
    if (this.#socket.destroyed) throw new Error(GONE);
    const id = this.nextId();
    // An idle line must not keep the process alive.
    this.#socket.ref();
    const reply = await new Promise<Reply>((resolve) => {
      this.#pending.set(id, resolve);
      writeLine(this.#socket, { id, token: this.#token, name, input });
    });
    this.#pending.delete(id);
    if (this.#pending.size === 0) this.#socket.unref();
    if (reply.error !== undefined) throw new Error(reply.error);
    return reply.result as Calls[Name][1];
  }
}
