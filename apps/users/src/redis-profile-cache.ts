import type { Redis } from 'ioredis';
import type { ProfileCache, User } from './ports.js';

/** Also the longest that a profile can be stale, if forgetting it fails. */
const LIFE_SECONDS = 60;

export class RedisProfileCache implements ProfileCache {
  readonly #redis: Redis;

  constructor(redis: Redis) {
    this.#redis = redis;
  }

  async get(id: number): Promise<User | undefined> {
    const text = await this.#redis.get(`profile:${id}`);
    if (text === null) return undefined;
    const stored = JSON.parse(text) as Omit<User, 'createdAt'> & { createdAt: string };
    return { ...stored, createdAt: new Date(stored.createdAt) };
  }

  async set(user: User): Promise<void> {
    await this.#redis.set(`profile:${user.id}`, JSON.stringify(user), 'EX', LIFE_SECONDS);
  }

  async forget(id: number): Promise<void> {
    await this.#redis.del(`profile:${id}`);
  }
}
