import { connectRedis } from '@kit/containers/internal';

type Redis = Awaited<ReturnType<typeof connectRedis>>;

/**
 * Claims on a server's logical databases, between all runs. A claim is a subscription: it needs no
 * key in anyone's database, and it ends when its process does.
 */
export class Claims {
  /** For commands. Each that depends on the database sends its own SELECT, in one write. */
  readonly client: Redis;
  readonly #subscriber: Redis;

  private constructor(client: Redis, subscriber: Redis) {
    this.client = client;
    this.#subscriber = subscriber;
  }

  static async connect(url: string): Promise<Claims> {
    return new Claims(await connectRedis(url), await connectRedis(url));
  }

  /** Of two that ask at once, both may be turned down. Never are both served. */
  async claim(database: number): Promise<boolean> {
    const channel = `kit:database:${database}`;
    await this.#subscriber.subscribe(channel);
    const [, holders] = await this.client.pubsub('NUMSUB', channel);
    if (holders !== 1) await this.giveUp(database);
    return holders === 1;
  }

  async giveUp(database: number): Promise<void> {
    await this.#subscriber.unsubscribe(`kit:database:${database}`);
  }

  /** In one transaction, so that no other SELECT comes between. `database` must exist. */
  async inDatabase(database: number, command: 'dbsize' | 'flushdb'): Promise<unknown> {
    const results = await this.client.multi().select(database)[command]().exec();
    const [error] = results?.find(([failure]) => failure !== null) ?? [];
    if (error) throw error;
    return results?.[1]?.[1];
  }

  close(): void {
    this.client.disconnect();
    this.#subscriber.disconnect();
  }
}
