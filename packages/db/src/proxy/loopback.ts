import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';

export interface Loopback {
  port: number;
  /** Stops listening and drops every connection. */
  close(): void;
}

export async function listenOnLoopback(accept: (socket: Socket) => void): Promise<Loopback> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    accept(socket);
  });
  await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
