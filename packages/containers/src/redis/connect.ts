import type { Redis } from 'ioredis';

const LIMIT_MS = 10_000;

/** A connection that fails instead of retrying, with the reason that the server or the socket gave. */
export async function connectRedis(url: string): Promise<Redis> {
  const { Redis } = await import('ioredis');
  const client = new Redis(url, {
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: LIMIT_MS,
    commandTimeout: LIMIT_MS,
    disconnectTimeout: 0,
  });
  let cause: Error | undefined;
  client.on('error', (error: Error) => (cause ??= error));
  try {
    await client.connect();
    await client.ping();
    if (cause !== undefined) throw cause;
    return client;
  } catch (error) {
    client.disconnect();
    throw cause ?? error;
  }
}
