import type { Launched } from './backends/launched.js';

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

const launches = new WeakMap<Server, Launched>();

export function createServer(url: string, backend: Backend, launched?: Launched): Server {
  const server = { url, backend, ...stoppable(async () => launched?.guardian.finish()) };
  if (launched !== undefined) launches.set(server, launched);
  return server;
}

/** Lets a server that Kit started outlive this process by `ms`. Gives the command that stops it. */
export function linger(server: Server, ms: number): string | undefined {
  return launches.get(server)?.guardian.postpone(ms);
}

/** Has later local servers with the same key start with this one's data. It must be idle. */
export async function saveSnapshot(server: Server): Promise<void> {
  await launches.get(server)?.saveSnapshot?.();
}
