import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';

/**
 * One of autocannon's connections. All but the events are its internals, which is why package.json
 * admits patch releases only.
 */
export interface Connection extends EventEmitter {
  conn?: Socket;
  parser: {
    type: string;
    initialize(type: string): void;
    constructor: Record<'kOnHeadersComplete' | 'kOnMessageComplete', number>;
    [callback: number]: (head?: { statusCode: number }) => unknown;
  };
  /** Milliseconds. The option takes nothing below a second. */
  timeout: number;
  /** Once it has sent this many requests, it closes instead of sending another. */
  responseMax: number;
  _connect: () => void;
  _destroyConnection(): void;
}

interface Options {
  url: string;
  method: string;
  headers: Record<string, string>;
  body?: Buffer;
  connections: number;
  duration: number;
  sampleInt: number;
  skipAggregateResult: boolean;
  setupClient(connection: Connection): void;
}

export function loadAutocannon(): (options: Options, done: (error: Error | null) => void) => void {
  const require = createRequire(import.meta.url);
  return require('autocannon') as ReturnType<typeof loadAutocannon>;
}
