import type { Socket } from 'node:net';
import { databaseName, newId } from '../cluster/names.js';
import { proxyUrl } from '../proxy/guest.js';
import type { Isolation } from '../isolation/slot.js';
import type { Need } from './stock.js';

export { ISOLATIONS, type Isolation } from '../isolation/slot.js';
export {
  CLOSED_BETWEEN_TESTS,
  CLOSED_WITH_FILE,
  CLOSED_WITH_RUN,
  CLOSED_WITH_TEST,
  endedMessage,
  PASSWORD_AHEAD,
} from '../proxy/guest.js';

/** How the application's database is isolated, and how often it is put back. */
export type FileIsolation = 'reset' | 'rollback';
export type Per = 'file' | 'test';

/** What a test process needs to make up the URL of the application's database. */
export interface Entrance {
  user: string;
  port: number;
  run: string;
  key: string;
}

/** A URL that no other test file has. Its password is also the door's name in calls. */
export function newDoorUrl(entrance: Entrance, isolation: FileIsolation): string {
  const id = newId();
  const secret = `${entrance.key}-${id}-${isolation}`;
  return proxyUrl(entrance, secret, databaseName('run', entrance.run, id));
}

export const NO_DOOR = 'no-database-outside-the-environment';

/** For code that Jest runs outside Kit's environment. A login there is refused with the reason. */
export function noDoorUrl(entrance: Entrance): string {
  return proxyUrl(entrance, NO_DOOR, 'none');
}

export function readDoorSecret(
  secret: string,
): { key?: string; id?: string; isolation: FileIsolation } | undefined {
  const [, key, id, isolation] = /^(\w+)-([0-9a-f]{12})-(reset|rollback)$/.exec(secret) ?? [];
  return isolation === undefined ? undefined : { key, id, isolation: isolation as FileIsolation };
}

/** Where a test process reaches the broker. */
export interface Address {
  port: number;
  token: string;
}

export interface BrokerConfig {
  serverUrl: string;
  run: string;
  template: string;
  /** Whether the server has databases that are none of the tests' business. */
  isExternal?: boolean;
  /** Whether `rollback` is likely to be asked for first. Default: true. */
  warmsRollback?: boolean;
  /** Shared memory, so that it can be read while a process exits: see `USAGE`. */
  usage?: Int32Array;
}

/** The slots of `usage`. Each turns 1: when a test file starts, and when anything uses a database. */
export const USAGE = { files: 0, databases: 1 };

export interface Broker {
  address: Address;
  entrance: Entrance;
  /** Gives the number of databases that were kept. `isLast` says that the thread ends next, and so does a server of Kit's own. */
  stop(isLast?: boolean): Promise<number>;
}

/** What the broker tells of a test that has ended. */
export interface Outcome {
  problems: string[];
  notes: string[];
  /** How many statements were ever sent to this database. */
  count: number;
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
  setTime: [({ lease: number } | { door: string }) & { ms: number }, undefined];
  /** These are for the application's database. `startFile` gives its name, `startTest` a `count`. */
  startFile: [{ door: string; previous?: string; per: Per }, string];
  startTest: [{ door: string }, number];
  endTest: [{ door: string; test: string; hasFailed: boolean }, Outcome];
  /** `isLast`: no later file of this process will use the door's connections. */
  endFile: [{ door: string; keep: boolean; isLast: boolean }, Outcome];
  /** Asked of the global set-up, when vitest went on before the broker was there. */
  setup: [object, object];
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
