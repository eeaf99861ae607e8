import { now } from '@kit/core';
import type { Locate } from '../sql/edits.js';
import type { Statement } from '../sql/statement.js';
import type { Sink } from '../wire/backend.js';
import { frame, ProtocolError, typeOf, type Frame } from '../wire/frames.js';
import { FLUSH } from '../wire/messages.js';
import { copiesClockText } from './clock-text.js';
import type { Connection } from './connection.js';
import { CLOCK_AS_TEXT, note } from './limits.js';

export interface Request {
  statement: Statement;
  /** The Query or Execute that runs it on the backend. */
  message: Frame;
  bind?: Frame;
  locate?: Locate;
}

const ABANDON_COPY = frame('f', 'the client is gone');

/** Feeds the client's COPY data to the backend, no faster than it takes it. */
async function copyIn(connection: Connection): Promise<void> {
  const { backend } = connection.shared;
  const isOver = (): boolean => !backend.isCopyingIn || connection.interrupted !== undefined;
  let last: Frame = ABANDON_COPY;
  try {
    for (let data; (data = await connection.peer.next(isOver));) {
      const type = typeOf(data);
      connection.lastActive = now();
      if (type === 'c' || type === 'f') return void (last = data);
      if (type === 'd' && copiesClockText(data)) note(connection, CLOCK_AS_TEXT);
      if (type === 'd') backend.out.add(data);
      // Postgres ignores Flush and Sync during a COPY.
      else if (type !== 'H' && type !== 'S')
        throw new ProtocolError(`a message of type ${type} came during COPY`);
      if (backend.out.isFull) await backend.out.hasRoom();
    }
  } finally {
    backend.isCopyingIn = false;
    backend.out.add(last);
    backend.out.add(FLUSH);
  }
}

/** Sends a Query or an Execute, and waits for its end. Resolves to whether it succeeded. */
export async function exchange(
  connection: Connection,
  request: Frame,
  sink: Sink,
): Promise<boolean> {
  const { backend } = connection.shared;
  let onCopy: (() => void) | undefined;
  const copying = new Promise<void>((resolve) => (onCopy = resolve));
  backend.send(request, (answer) => {
    if (typeOf(answer) === 'G') onCopy?.();
    sink(answer);
  });
  const done = backend.drain().finally(() => connection.peer.wake());
  await Promise.race([copying, done]);
  if (backend.isCopyingIn) await copyIn(connection);
  await done;
  return !connection.hasError;
}
