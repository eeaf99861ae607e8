import type { ProfileCache, UserRepository } from './ports.js';

/** Reads profiles through a cache. A cache that is down costs speed, not answers. */
export function withCache(users: UserRepository, cache: ProfileCache): UserRepository {
  return {
    create: (user) => users.create(user),
    findCredentials: (email) => users.findCredentials(email),
    list: (page) => users.list(page),
    async findById(id, signal) {
      signal?.throwIfAborted();
      const cached = await cache.get(id).catch(() => undefined);
      if (cached !== undefined) return cached;
      const user = await users.findById(id, signal);
      if (user !== undefined) await cache.set(user).catch(() => undefined);
      return user;
    },
  };
}
