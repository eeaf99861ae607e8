import type { Socket } from 'node:net';
import type { Isolation } from '../isolation/slot.js';
import type { Need } from './stock.js';

export { ISOLATIONS, type Isolation } from '../isolation/slot.js';
export { CLOSED_BETWEEN_TESTS, endedMessage } from '../proxy/guest.js';

/** Where a test process reaches the broker. */
export interface Address {
  port: number;
  token: string;
}

export interface BrokerConfig {
  serverUrl: string;
  run: string;
  template: string;
}

export interface Broker {
  address: Address;
  /** Resolves to the number of databases that were kept. */
  stop(): Promise<number>;
}

/** What the broker tells of a test that has ended. */
export interface Outcome {
  problems: string[];
  notes: string[];
  /** Whether any statement was sent. */
  wasUsed: boolean;
  /** Empty unless the test failed. */
  statements: string[];
  /** The database that holds a failed test's data. */
  kept?: string;
}

interface Ending {
  lease: number;
  test: string;
  hasFailed: boolean;
}

/** Each request and its result. The client numbers its own leases. */
export interface Calls {
  /** Resolves to the URL, or to null if the lease ended while it waited, or none can be spared. */
  lease: [{ lease: number; isolation: Isolation; need: Need }, string | null];
  release: [Ending & { keep: boolean }, Outcome];
  push: [{ lease: number }, null];
  pop: [Ending, Outcome];
  /** These two are for Redis. */
  takeKeyspace: [{ lease: number }, string | null];
  returnKeyspace: [{ lease: number }, null];
}

export type Request = {
  [Name in keyof Calls]: { name: Name; input: Calls[Name][0] };
}[keyof Calls] & {
  id: number;
  token: string;
};

export interface Reply {
  id: number;
  result?: unknown;
  error?: string;
}

const LINE_LIMIT = 2 ** 20;

export function writeLine(socket: Socket, value: Request | Reply): void {
  if (socket.writable) socket.write(`${JSON.stringify(value)}\n`);
}

/** Reads one JSON value a line. Anything else closes the socket. */
export function readLines<Value>(socket: Socket, receive: (value: Value) => void): void {
  let rest = '';
  socket.setEncoding('utf8').on('data', (chunk: string) => {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop() ?? '';
    try {
      if (rest.length > LINE_LIMIT) socket.destroy();
      else for (const line of lines) receive(JSON.parse(line) as Value);
    } catch {
      socket.destroy();
    }
  });
}
