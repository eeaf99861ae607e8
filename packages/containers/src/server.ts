import type { Guardian } from './guardian/guardian.js';

export type Backend = 'external' | 'container' | 'local';

/** A server that has answered a real request. It stops when disposed, or when this process ends. */
export interface Server extends AsyncDisposable {
  readonly url: string;
  readonly backend: Backend;
  /** Stops the server and removes its data. An external server is left alone. Safe to repeat. */
  stop(): Promise<void>;
}

const guardians = new WeakMap<Server, Guardian>();

export function createServer(url: string, backend: Backend, guardian?: Guardian): Server {
  const stop = async (): Promise<void> => guardian?.finish();
  const server = { url, backend, stop, [Symbol.asyncDispose]: stop };
  if (guardian !== undefined) guardians.set(server, guardian);
  return server;
}

/** Lets a server that Kit started outlive this process by `ms`. Gives the command that stops it. */
export function linger(server: Server, ms: number): string | undefined {
  return guardians.get(server)?.postpone(ms);
}
