import { errorMonitor } from 'node:events';
import { Socket } from 'node:net';

/** Where a socket leads, under every name that the host is known by. */
export interface Endpoint {
  hosts: string[];
  port: number;
}

/** Each gives the reason to refuse, if there is one. */
export interface Inspector {
  login(endpoint: Endpoint, database: string): string | undefined;
  /** Its words are added to the error of a connection that reached no server. */
  unreachable(endpoint: Endpoint): string | undefined;
}

const KEY = Symbol.for('@kit/db/logins');

/** The database that a Postgres start-up message asks for, or undefined for any other bytes. */
function databaseIn(chunk: unknown): string | undefined {
  if (!ArrayBuffer.isView(chunk) || chunk.byteLength < 9) return undefined;
  const view = chunk as Uint8Array;
  if (view[4] !== 0 || view[5] !== 3) return undefined;
  const bytes = Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  if (bytes.readInt32BE(0) !== bytes.length) return undefined;
  const words = bytes.toString('utf8', 8).split('\0');
  const valueOf = (name: string): string | undefined =>
    words.find((_, at) => at % 2 === 1 && words[at - 1] === name);
  return valueOf('database') || valueOf('user');
}

/** `connect` takes options, a path, or a port and a host. `net.connect` wraps them in an array. */
function endpointOf(args: unknown[]): Endpoint {
  const [first, second] = args.flat();
  const { path, port, host }: { path?: unknown; port?: unknown; host?: unknown } =
    typeof first === 'object' && first !== null
      ? first
      : Number.isNaN(Number(first))
        ? { path: first }
        : { port: first, host: second };
  if (typeof path === 'string' && path !== '')
    return { hosts: [''], port: Number(/\.s\.PGSQL\.(\d+)$/.exec(path)?.[1]) };
  return { hosts: [typeof host === 'string' ? host : ''], port: Number(port) };
}

type Method = (this: Socket, ...args: unknown[]) => unknown;

/** Drivers in JavaScript all write to a `Socket`, with TLS too, so this is the one place to look. */
function patchSockets(inspectors: ReadonlySet<Inspector>): void {
  const prototype = Socket.prototype as unknown as Record<'connect' | 'write', Method>;
  const { connect, write } = prototype;
  const dialled = new WeakMap<Socket, Endpoint>();
  // The TLS socket that wraps a connection knows only its address.
  const namesOf = new Map<string, Set<string>>();
  const ask = (question: (inspector: Inspector) => string | undefined): string | undefined =>
    [...inspectors].map(question).find(Boolean);

  prototype.connect = function (...args) {
    const endpoint = endpointOf(args);
    dialled.set(this, endpoint);
    this.on('lookup', (_error, address, _family, host) => {
      namesOf.set(address, (namesOf.get(address) ?? new Set<string>()).add(host));
    });
    this.once(errorMonitor as never, (error: NodeJS.ErrnoException) => {
      if (!/^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|ENOENT)$/.test(error.code ?? '')) return;
      const why = ask((inspector) => inspector.unreachable(endpoint));
      if (why !== undefined) error.message = `${error.message || error.code}. ${why}`;
    });
    return connect.apply(this, args);
  };

  prototype.write = function (...args) {
    const database = databaseIn(args[0]);
    if (database === undefined) return write.apply(this, args);
    const { hosts = [], port = this.remotePort ?? NaN } = dialled.get(this) ?? {};
    const address = this.remoteAddress;
    const others = address === undefined ? [] : [address, ...(namesOf.get(address) ?? [])];
    const endpoint = { hosts: [...hosts, ...others], port };
    const refusal = ask((inspector) => inspector.login(endpoint, database));
    if (refusal === undefined) return write.apply(this, args);
    this.destroy(new Error(refusal));
    return false;
  };
}

/** Shows every Postgres login of this thread to `inspector` before it is sent. Gives the function that stops it. */
export function inspectLogins(inspector: Inspector): () => void {
  // Kept on the prototype, because a runner may load this module anew for each file.
  const holder = Socket.prototype as { [KEY]?: Set<Inspector> };
  if (holder[KEY] === undefined) patchSockets((holder[KEY] = new Set()));
  const inspectors = holder[KEY].add(inspector);
  return () => void inspectors.delete(inspector);
}
