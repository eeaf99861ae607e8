import { Fields, frame, int32, type Frame } from './frames.js';

export type TransactionStatus = 'I' | 'T' | 'E';

export const SYNC = frame('S');
export const FLUSH = frame('H');
export const TERMINATE = frame('X');
export const COPY_DONE = frame('c');
export const READY: Record<TransactionStatus, Frame> = {
  I: frame('Z', Buffer.from('I')),
  T: frame('Z', Buffer.from('T')),
  E: frame('Z', Buffer.from('E')),
};

const NUL = Buffer.alloc(1);

export function query(sql: Buffer): Frame {
  return frame('Q', sql, NUL);
}

export function parse(name: string, sql: Buffer, types: Buffer = Buffer.alloc(2)): Frame {
  return frame('P', name, sql, NUL, types);
}

export function bind(portal: string, statement: string, rest: Buffer = Buffer.alloc(6)): Frame {
  return frame('B', portal, statement, rest);
}

export function execute(portal: string): Frame {
  return frame('E', portal, int32(0));
}

/** A prepared statement, and its parameters as ASCII text. */
export interface PreparedCall {
  name: string;
  values: readonly string[];
}

/** Parse, Bind and Execute for SQL without parameters. A prepared statement needs no Parse. */
export function command(what: string | PreparedCall, portal = ''): Buffer {
  if (typeof what === 'string')
    return Buffer.concat([parse('', Buffer.from(what)), bind(portal, ''), execute(portal)]);
  const values = what.values.flatMap((value) => [int32(value.length), Buffer.from(value)]);
  // No format codes take two zero bytes, before the count of values and after the values.
  const rest = Buffer.concat([int32(what.values.length), ...values, Buffer.alloc(2)]);
  return Buffer.concat([bind(portal, what.name, rest), execute(portal)]);
}

/** `S` closes a statement, `P` a portal. Closing what does not exist is no error. */
export function close(what: 'S' | 'P', name: string): Frame {
  return frame('C', what + name);
}

export function dataRow(value: string): Frame {
  const bytes = Buffer.from(value);
  return frame('D', Buffer.from([0, 1]), int32(bytes.length), bytes);
}

/** The parameters of a Bind, in the bytes that the client sent. */
export function boundValues(message: Frame): (Buffer | null)[] {
  const fields = new Fields(message);
  fields.terminated();
  fields.terminated();
  fields.bytes(2 * fields.uint16());
  return fields.values();
}

/** The fields of an error or a notice, by their one-letter codes. */
export function noticeFields(message: Frame): Map<string, string> {
  const fields = new Fields(message);
  const found = new Map<string, string>();
  for (let field = fields.string(); field !== ''; field = fields.string()) {
    found.set(field.charAt(0), field.slice(1));
  }
  return found;
}

export function noticeFrame(type: 'E' | 'N', fields: Iterable<[string, string]>): Frame {
  return frame(type, ...[...fields].map(([code, text]) => code + text.replaceAll('\0', '')), NUL);
}

export function notice(severity: 'FATAL' | 'ERROR' | 'WARNING', code: string, text: string): Frame {
  const fields = { S: severity, V: severity, C: code, M: text };
  return noticeFrame(severity === 'WARNING' ? 'N' : 'E', Object.entries(fields));
}

/** An ErrorResponse as an exception, so that it can reach a client untouched. */
export class WireError extends Error {
  readonly frame: Frame;

  constructor(response: Frame) {
    super(noticeFields(response).get('M'));
    this.frame = response;
  }
}

export function sqlError(code: string, text: string): WireError {
  return new WireError(notice('ERROR', code, text));
}
