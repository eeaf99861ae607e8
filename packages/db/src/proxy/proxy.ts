import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { messageOf, startTimer } from '@kit/core';
import { frame, int32, ProtocolError } from '../wire/frames.js';
import { READY } from '../wire/messages.js';
import { Peer } from '../wire/peer.js';
import { CLOSED_WITH_RUN, endedMessage, proxyUrl, TEST_ENDED, type Host } from './guest.js';
import { listenOnLoopback, type Loopback } from './loopback.js';
import { readStartup, type Startup } from './startup.js';

const LOGIN_LIMIT_MS = 60_000;
const REMEMBERED_TESTS = 2000;
const LOGGED_IN = frame('R', int32(0));

/** Speaks Postgres on loopback, and hands each client to the host that its password names. */
export class Proxy {
  readonly #user: string;
  readonly #otherHost: (startup: Startup) => Host | undefined;
  readonly #hosts = new Map<string, Host>();
  /** From a revoked secret to the test that had it. */
  readonly #ended = new Map<string, string>();
  readonly #cancellers = new Map<string, () => void>();
  readonly #peers = new Set<Peer>();
  #listener: Loopback | undefined;

  /** `otherHost` is asked about a login whose password was not given out by `admit`. */
  constructor(user: string, otherHost: (startup: Startup) => Host | undefined) {
    this.#user = user;
    this.#otherHost = otherHost;
  }

  get port(): number {
    return this.#listener?.port ?? 0;
  }

  async listen(): Promise<void> {
    this.#listener = await listenOnLoopback((socket) => void this.#accept(socket));
  }

  close(): void {
    for (const peer of this.#peers) peer.close('57P01', CLOSED_WITH_RUN);
    this.#listener?.close();
  }

  /** Gives a URL that leads to `host` until it is revoked. */
  admit(host: Host): { url: string; revoke(test: string): void } {
    const secret = randomUUID();
    this.#hosts.set(secret, host);
    return {
      url: proxyUrl({ user: this.#user, port: this.port }, secret, host.database),
      revoke: (test) => {
        this.#hosts.delete(secret);
        this.#ended.set(secret, test);
        if (this.#ended.size > REMEMBERED_TESTS)
          this.#ended.delete(this.#ended.keys().next().value ?? '');
      },
    };
  }

  async #accept(socket: Socket): Promise<void> {
    const peer = new Peer(socket);
    this.#peers.add(peer);
    try {
      const stopTimer = startTimer(LOGIN_LIMIT_MS, () => socket.destroy());
      const startup = await readStartup(peer).finally(stopTimer);
      if (startup !== undefined && 'cancel' in startup) this.#cancellers.get(startup.cancel)?.();
      else if (startup !== undefined) await this.#route(peer, startup);
      peer.close();
    } catch (error) {
      const { code = '08006' } =
        error instanceof ProtocolError ? { code: '08P01' } : (error as { code?: string });
      peer.close(code, messageOf(error));
    }
    this.#peers.delete(peer);
  }

  async #route(peer: Peer, startup: Startup): Promise<void> {
    const { user, database, password, settings } = startup;
    const host = this.#hosts.get(password) ?? this.#otherHost(startup);
    if (host === undefined) {
      const test = this.#ended.get(password);
      if (test !== undefined) return peer.close(TEST_ENDED, endedMessage(test));
      return peer.close('28P01', `password authentication failed for user "${user}"`);
    }
    if (user !== (host.user ?? this.#user)) {
      const remedy = `To act as another role, add options=-c%20role%3D${encodeURIComponent(user)} to it.`;
      return peer.close('28000', `A test's URL logs in as "${this.#user}" only. ${remedy}`);
    }
    if (database !== host.database) {
      return peer.close('3D000', `A test's URL leads to the database "${host.database}" only.`);
    }
    let key = '';
    const welcome = (
      pid: number,
      parameters: ReadonlyMap<string, string>,
      cancel: () => void,
    ): void => {
      const keyData = Buffer.concat([int32(pid), Buffer.from(randomUUID().slice(0, 8), 'hex')]);
      this.#cancellers.set((key = keyData.toString('hex')), cancel);
      peer.out.add(LOGGED_IN);
      for (const [name, value] of parameters) peer.out.add(frame('S', name, value));
      peer.out.add(frame('K', keyData));
      peer.out.add(READY.I);
      peer.out.flush();
    };
    await host.serve({ peer, settings, welcome }).finally(() => this.#cancellers.delete(key));
  }
}
