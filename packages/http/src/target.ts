import { once } from 'node:events';
import { Agent } from 'node:http';
import { Agent as SecureAgent } from 'node:https';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import { inspect } from 'node:util';

/** Where a test's requests go. */
export interface Target {
  /** Without a last slash. */
  url: string;
  /** Keeps connections to a listener of our own. */
  agent?: Agent;
  close(): Promise<void>;
}

export function remote(address: string | URL): Target {
  const url = URL.canParse(String(address)) ? new URL(address) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol) || url.search || url.hash) {
    throw new TypeError(
      `serve() got ${inspect(String(address))}, which is not the URL of a service. ` +
        `Write it as 'http://127.0.0.1:3000' or 'https://host/api', without a query.`,
    );
  }
  return { url: url.href.replace(/\/+$/, ''), close: async () => {} };
}

/**
 * Listens on loopback and hands each connection to `server`. The server itself is left as it was,
 * so that tests can share one app, also at the same time.
 */
export async function listen(server: Server): Promise<Target> {
  const sockets = new Set<Socket>();
  const listener = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    server.emit('connection', socket);
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const { port } = listener.address() as AddressInfo;
  const secure = server instanceof TlsServer;
  // Idle connections go well before a server would drop them, so that none is reused as it closes.
  const options = { keepAlive: true, timeout: 2000 };
  const agent = secure
    ? new SecureAgent({ ...options, rejectUnauthorized: false })
    : new Agent(options);
  return {
    url: `${secure ? 'https' : 'http'}://127.0.0.1:${port}`,
    agent,
    async close() {
      const closed = once(listener.close(), 'close');
      // A reset leaves no port in TIME_WAIT. Thousands of those make each later listen() slow.
      const idle = secure ? [] : Object.values(agent.freeSockets).flat();
      for (const socket of idle) if (!socket?.destroyed) socket?.resetAndDestroy();
      agent.destroy();
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}
