import { connect } from 'node:net';
import { nearest } from '@kit/core';

/** Where a service can be reached from the tests. */
export interface ServiceAddress {
  host: string;
  port: number;
}

/** From each service to its published ports: the container's, and the one that it is mapped to. */
export type Ports = ReadonlyMap<string, ReadonlyMap<number, number>>;

export function checkService(ports: Ports, name: string): ReadonlyMap<number, number> {
  const published = ports.get(name);
  if (published !== undefined) return published;
  const known = [...ports.keys()].sort();
  throw new Error(
    `There is no service "${name}". The services are: ${known.join(', ')}. Did you mean "${nearest(name, known)}"?`,
  );
}

export function mappedPort(ports: Ports, name: string, port?: number): number {
  const published = checkService(ports, name);
  const mapped =
    port === undefined && published.size === 1
      ? [...published.values()][0]
      : published.get(port ?? 0);
  if (mapped !== undefined) return mapped;
  if (published.size === 0)
    throw new Error(`The service "${name}" publishes no port. Add one under "ports:".`);
  const list = [...published.keys()];
  throw new Error(
    `The service "${name}" publishes ${list.join(', ')}. Name one of them: service('${name}', ${list[0]}).`,
  );
}

/** The engine's own proxy accepts every connection, and hangs up if nothing listens behind it. */
export function isListening(address: ServiceAddress): Promise<void> {
  return new Promise((resolve, reject) => {
    const socket = connect(address, () => socket.setTimeout(150));
    const succeed = (): void => {
      resolve();
      socket.destroy();
    };
    socket.on('data', succeed).on('timeout', succeed).on('error', reject);
    socket.on('close', () => reject(new Error(`nothing listens behind port ${address.port}`)));
  });
}
