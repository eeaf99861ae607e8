import { expect } from 'vitest';
import type { DatabaseOptions } from '../src/index.js';
import type { Backend } from '../src/wire/backend.js';
import { connectBackend } from '../src/wire/connect.js';
import { Fields, frame, int32, typeOf, type Frame } from '../src/wire/frames.js';
import * as message from '../src/wire/messages.js';
import { borrow, directUrl } from './harness.js';

/** Text is a simple query. Frames must end in one Query or Sync. `leave` closes the connection. */
export type Send = string | Frame[];
/** What to send, on the connection of that number or else on connection 0. */
export type Step = Send | { on: number; send: Send | { leave: true } };

export const on = (connection: number, ...sends: (Send | { leave: true })[]): Step[] =>
  sends.map((send) => ({ on: connection, send }));

export const parse = (sql: string, name = '') => message.parse(name, Buffer.from(sql));

export function bind(statement = '', values: string[] = [], portal = '') {
  const parameters = values.flatMap((each) => [int32(Buffer.byteLength(each)), Buffer.from(each)]);
  return message.bind(
    portal,
    statement,
    Buffer.concat([Buffer.from([0, 0, 0, values.length]), ...parameters, Buffer.alloc(2)]),
  );
}

export const execute = (portal = '', rows = 0) => frame('E', portal, int32(rows));
export const run = (sql: string, ...values: string[]) => [
  parse(sql),
  bind('', values),
  frame('D', 'P'),
  execute(),
];
export const synced = (...frames: (Frame | Frame[])[]) => [...frames.flat(), message.SYNC];

function show(answer: Frame) {
  const type = typeOf(answer);
  if (type === 'D')
    return `row ${JSON.stringify(new Fields(answer).values().map((each) => each?.toString()))}`;
  if (type === 'E' || type === 'N') {
    const fields = message.noticeFields(answer);
    return [type, ...[...'CMDPnt'].map((code) => fields.get(code) ?? '')].join('|');
  }
  // A row description holds oids, which differ between two databases.
  return type === 'T'
    ? `columns ${new Fields(answer, 7).string()}`
    : `${type} ${answer.toString('utf8', 5).replaceAll('\0', ' ').trim()}`;
}

async function ask(backend: Backend, send: Send) {
  const answers: string[] = [];
  await new Promise<void>((resolve) => {
    backend.onLost = resolve;
    backend.tap = (answer) => {
      if (typeOf(answer) !== 'S') answers.push(show(answer));
      if (typeOf(answer) === 'Z') resolve();
    };
    for (const each of typeof send === 'string' ? [message.query(Buffer.from(send))] : send)
      backend.out.add(each);
  });
  // A failed transaction cannot read its settings, and the rollback that must follow is compared.
  if (backend.status === 'E') return answers;
  const reported = ['TimeZone', 'application_name', 'session_authorization'].map((name) =>
    backend.parameters.get(name),
  );
  return [...answers, `reported ${reported.join()}`];
}

const label = (send: Send) =>
  typeof send === 'string'
    ? send
    : send
        .map((each) => typeOf(each) + each.toString('utf8', 5).replace(/\p{Cc}+/gu, ' '))
        .join('/');

/** What touches no data, and what only reads it. */
const HARMLESS =
  /^(begin$|commit$|rollback$|reset |show |set (?!transaction|constraints)|select 1 \/|select coalesce\(current_setting)/;
const READS = /^(select \* from (items|stamps)|select now\(\)|savepoint)/;

function consistsOf(send: Send | { leave: true }, ...kinds: RegExp[]) {
  return (
    typeof send === 'string' &&
    send.split('; ').every((sql) => kinds.some((kind) => kind.test(sql)))
  );
}

/**
 * Everything that the server says. So that no step has to wait, a transaction that has done more than
 * read gets the steps of the others, but for those that may run beside it.
 */
async function transcript(url: string, steps: Step[], settings = new Map<string, string>()) {
  const connections = new Map<number, Backend>();
  const sent = new Map<number, (Send | { leave: true })[]>();
  const lines: string[] = [];
  function connectionFor(wanted: number, send: Send | { leave: true }) {
    const open = [...sent].filter(([number]) => (connections.get(number)?.status ?? 'I') !== 'I');
    const did = (sends: (typeof send)[], pattern: RegExp) =>
      sends.some((each) =>
        typeof each === 'object' && 'leave' in each ? false : pattern.test(label(each)),
      );
    const [holder, sends = []] =
      open.find(
        ([, each]) =>
          !each.every((one) => consistsOf(one, HARMLESS, READS)) || did(each, /savepoint/),
      ) ?? [];
    const others = open.filter(([number]) => number !== (holder ?? wanted));
    if (others.length > 0 && did([send], /lock items|alter table/)) return undefined;
    if (holder === undefined) return wanted;
    const lends =
      connections.get(holder)?.status === 'T' &&
      !did(sends, /read only|create|alter|scratch|chain|^[PBC]/);
    return lends && consistsOf(send, HARMLESS) ? wanted : holder;
  }
  try {
    for (const step of steps) {
      const { on: wanted, send } =
        typeof step === 'string' || Array.isArray(step) ? { on: 0, send: step } : step;
      const number = connectionFor(wanted, send);
      if (number === undefined) continue;
      const isOpen = (connections.get(number)?.status ?? 'I') !== 'I';
      sent.set(number, [...(isOpen ? (sent.get(number) ?? []) : []), send]);
      const backend = connections.get(number) ?? (await connectBackend(url, settings));
      connections.set(number, backend);
      if (typeof send === 'object' && 'leave' in send) {
        // Only the end of the stream shows that the server is done with the connection.
        await new Promise<void>((resolve) => {
          backend.onLost = resolve;
          backend.out.add(message.TERMINATE);
        });
        connections.delete(number);
        lines.push(`${number} leaves`);
      } else {
        lines.push(`${number}: ${label(send)}  =>  ${(await ask(backend, send)).join('; ')}`);
      }
    }
    return lines;
  } finally {
    for (const backend of connections.values()) backend.close();
  }
}

/** Runs a script on a clone, straight on the server, and then through the proxy. They must agree. */
export async function expectSameAsPostgres(
  steps: Step[],
  options: DatabaseOptions = {},
  settings?: Map<string, string>,
) {
  const clone = await borrow({ ...options, isolation: 'clone' });
  const expected = await transcript(directUrl(clone.db.url), steps, settings).finally(clone.end);
  const { db, end } = await borrow(options);
  try {
    const actual = await transcript(db.url, steps, settings);
    const upToFirstDifference =
      actual.findIndex((line, index) => line !== expected[index]) + 1 || undefined;
    expect(actual.slice(0, upToFirstDifference)).toEqual(expected.slice(0, upToFirstDifference));
  } catch (error) {
    await end().catch(() => {});
    throw error;
  }
  await end();
  return expected;
}
