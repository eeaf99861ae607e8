import { connect, type Socket } from 'node:net';
import { Fields, FrameReader, int32, typeOf, type Frame } from './frames.js';
import * as message from './messages.js';
import { Outbox } from './outbox.js';

/** Receives the answers to one request. */
export type Sink = (frame: Frame) => void;
export type Row = (string | null)[];

export interface Login {
  socket: Socket;
  pid: number;
  secret: number;
  parameters: Map<string, string>;
  /** Where cancel requests go. */
  address: { host: string; port: number } | { path: string };
}

export const CANCEL_CODE = 80877102;
const OWN_PORTAL = 'kit_portal';
const CLOSE_OWN_PORTAL = message.close('P', OWN_PORTAL);
/** For each request, the answers that complete it. */
const ENDS: Record<string, string> = {
  P: '1',
  B: '2',
  C: '3',
  D: 'Tn',
  E: 'CIs',
  S: 'Z',
  Q: 'Z',
  F: 'Z',
};
const ignore: Sink = () => undefined;

/** A connection to the real server, which matches each answer to the request that caused it. */
export class Backend {
  readonly pid: number;
  /** What the server last reported in ParameterStatus. */
  readonly parameters: Map<string, string>;
  readonly out: Outbox;
  status: message.TransactionStatus = 'I';
  /** The Parse that the unnamed statement came from, if that is known. */
  unnamed: Frame | undefined;
  isCopyingIn = false;
  /** How often `command` was called. */
  commands = 0;
  /** Set when the connection is gone. */
  lost: Error | undefined;
  onLost: (() => void) | undefined;
  /** While set, it gets every frame, and answers are not matched. */
  tap: Sink | undefined;
  /** Settles when the last cancel request has been delivered. */
  cancelling: Promise<void> | undefined;

  readonly #login: Login;
  #expected: { type: string; sink: Sink }[] = [];
  #head = 0;
  /** After an error in the extended protocol, the server ignores everything up to Sync. */
  #isSkipping = false;
  #isSynced = true;
  #waiting: (() => void)[] = [];

  constructor(login: Login) {
    const { socket } = login;
    this.#login = login;
    this.pid = login.pid;
    this.parameters = login.parameters;
    this.out = new Outbox(socket);
    const reader = new FrameReader();
    socket.on('data', (chunk) => {
      reader.push(chunk);
      for (let frame; (frame = reader.take(Infinity));) this.#receive(frame);
    });
    socket.on('error', (error) => this.#lose(error.message));
    socket.on('close', () => this.#lose('the server closed it'));
  }

  get isPending(): boolean {
    return this.#head < this.#expected.length;
  }

  /** Whether the server is at work, rather than waiting for a client to write or to read. */
  get isWorking(): boolean {
    return this.isPending && !this.isCopyingIn && !this.#login.socket.isPaused();
  }

  /** Several frames may go as one request. `type` is then that of the last. */
  send(frame: Frame, sink: Sink = ignore, type = typeOf(frame)): void {
    if (this.lost !== undefined || (this.#isSkipping && type !== 'S')) return;
    this.#isSkipping = false;
    this.#isSynced = ENDS[type] === 'Z';
    if (type === 'P' && frame[5] === 0) this.unnamed = frame;
    else if (type === 'Q' || type !== typeOf(frame)) this.unnamed = undefined;
    this.#expected.push({ type, sink });
    this.out.add(frame);
  }

  /** Queues a statement of Kit's own. Its portal has a name, to spare a client's unnamed one. */
  command(sql: string | message.PreparedCall, sink: Sink): void {
    this.commands++;
    this.send(message.command(sql, OWN_PORTAL), sink, 'E');
    this.send(CLOSE_OWN_PORTAL);
  }

  /** Runs statements in one round trip, and gives the rows of each. The first error stops them. */
  async run(statements: readonly string[], onNotice: Sink = ignore): Promise<Row[][]> {
    if (this.#isSkipping) this.send(message.SYNC);
    let failure: Frame | undefined;
    const results = statements.map((sql) => {
      const rows: Row[] = [];
      this.command(sql, (frame) => {
        const type = typeOf(frame);
        if (type === 'D')
          rows.push(new Fields(frame).values().map((value) => value?.toString() ?? null));
        else if (type === 'N') onNotice(frame);
        else if (type === 'E') failure = frame;
      });
      return rows;
    });
    await this.settle();
    if (failure === undefined) return results;
    this.send(CLOSE_OWN_PORTAL);
    await this.settle();
    throw new message.WireError(failure);
  }

  async rows(sql: string): Promise<Row[]> {
    return (await this.run([sql]))[0] ?? [];
  }

  /** Waits for the answers to all that was sent. */
  async drain(): Promise<void> {
    if (this.isPending) {
      if (!this.#isSynced) this.out.add(message.FLUSH);
      this.out.flush();
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    }
    if (this.lost !== undefined) throw this.lost;
  }

  /** Waits until the server is ready for a new query. */
  settle(): Promise<void> {
    if (!this.#isSynced) this.send(message.SYNC);
    return this.drain();
  }

  /** Stops reading until `outbox` has room. */
  holdFor(outbox: Outbox): void {
    const { socket } = this.#login;
    if (!outbox.isFull || socket.isPaused()) return;
    socket.pause();
    void outbox.hasRoom().then(() => this.resume());
  }

  resume(): void {
    this.#login.socket.resume();
  }

  cancel(): Promise<void> {
    const { address, pid, secret } = this.#login;
    const socket = connect(address).setTimeout(2000, () => socket.destroy());
    socket.on('error', () => undefined).resume();
    socket.write(Buffer.concat([16, CANCEL_CODE, pid, secret].map(int32)));
    return (this.cancelling = new Promise((resolve) => socket.on('close', () => resolve())));
  }

  close(): void {
    this.onLost = undefined;
    if (!this.isCopyingIn) this.out.add(message.TERMINATE);
    this.out.flush();
    this.#login.socket.destroy();
    this.#lose('Kit closed it');
  }

  #receive(frame: Frame): void {
    const type = typeOf(frame);
    if (type === 'S') {
      const fields = new Fields(frame);
      this.parameters.set(fields.string(), fields.string());
    } else if (type === 'Z') {
      this.status = String.fromCharCode(frame[5]!) as message.TransactionStatus;
    }
    if (this.tap !== undefined) return this.tap(frame);
    if (type === 'E') {
      const fields = message.noticeFields(frame);
      if (fields.get('V') !== 'ERROR') return this.#lose(fields.get('M') ?? 'a fatal error');
      this.unnamed = undefined;
    }
    const request = this.#expected[this.#head];
    if (request === undefined || type === 'S') return;
    if (type === 'G' || type === 'E' || type === 'C') this.isCopyingIn = type === 'G';
    if (type !== 'Z') request.sink(frame);

    const ends = ENDS[request.type] ?? '';
    if (ends.includes(type)) this.#head++;
    else if (type === 'E' && ends !== 'Z') this.#skipToSync();
    if (!this.isPending) this.#idle();
  }

  #skipToSync(): void {
    while (this.isPending && this.#expected[this.#head]?.type !== 'S') this.#head++;
    if (!this.isPending) [this.#isSkipping, this.#isSynced] = [true, false];
  }

  #idle(): void {
    this.#expected = [];
    this.#head = 0;
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  #lose(why: string): void {
    if (this.lost !== undefined) return;
    this.lost = new Error(`The connection to Postgres was lost: ${why}.`);
    this.#idle();
    this.onLost?.();
  }
}
