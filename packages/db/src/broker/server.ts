import { randomUUID } from 'node:crypto';
import { messageOf } from '@kit/core';
import { listenOnLoopback } from '../proxy/loopback.js';
import { readLines, writeLine, type Address, type Request } from './protocol.js';

/** Serves one test process. `leave` is called when that process is gone. */
export interface Desk {
  answer(request: Request): Promise<unknown>;
  leave(): void;
}

/** Answers the calls of `BrokerClient`s that know the address's token. */
export async function serveCalls(
  newDesk: () => Desk,
): Promise<{ address: Address; close(): void }> {
  const token = randomUUID();
  const listener = await listenOnLoopback((socket) => {
    const desk = newDesk();
    readLines<Request>(socket, (request) => {
      if (request.token !== token) return void socket.destroy();
      desk.answer(request).then(
        (result) => writeLine(socket, { id: request.id, result }),
        (error: unknown) => writeLine(socket, { id: request.id, error: messageOf(error) }),
      );
    });
    socket.on('error', () => undefined).on('close', () => desk.leave());
  });
  return { address: { port: listener.port, token }, close: () => listener.close() };
}
