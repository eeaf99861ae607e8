import type { Guardian } from './guardian/guardian.js';

export type Backend = 'external' | 'container' | 'local';

/** It stops when it is disposed, and at the latest when this process ends, however it ends. */
export interface Stoppable extends AsyncDisposable {
  /** Stops it and removes its data. An external server is left alone. Safe to repeat. */
  stop(this: void): Promise<void>;
}

export function stoppable(stop: () => Promise<void>): Stoppable {
  return { stop, [Symbol.asyncDispose]: stop };
}

/** A server that has answered a real request. */
export interface Server extends Stoppable {
  readonly url: string;
  readonly backend: Backend;
}

const guardians = new WeakMap<Server, Guardian>();

export function createServer(url: string, backend: Backend, guardian?: Guardian): Server {
  const server = { url, backend, ...stoppable(async () => guardian?.finish()) };
  if (guardian !== undefined) guardians.set(server, guardian);
  return server;
}

/** Lets a server that Kit started outlive this process by `ms`. Gives the command that stops it. */
export function linger(server: Server, ms: number): string | undefined {
  return guardians.get(server)?.postpone(ms);
}
