import type { BrokerClient } from './broker-client.js';

/** The database behind DATABASE_URL. A pool may outlive a test file, so this lasts as long as the worker. */
export interface WorkerLease {
  broker: BrokerClient;
  token: string;
  id: number;
  url: string;
  /** The scopes that are open on it: a file's, then a test's. */
  depth: number;
}

interface WorkerState {
  lease?: WorkerLease;
  /** The test that is running on it. */
  task?: { context: object };
  /** The isolation of a second database that this test took. */
  apart?: string;
}

const KEY = Symbol.for('@kit/db/env');

/** Kept on `process`, because vitest may load this module anew for each file. */
export function workerState(): WorkerState {
  return ((process as { [KEY]?: WorkerState })[KEY] ??= {});
}
