import { fakeRepository } from '@kit/fakes';
import type { ProfileCache, User } from '../src/ports.js';

/** `RedisProfileCache` in memory. Nothing expires in it. */
export class FakeProfileCache implements ProfileCache {
  readonly #profiles = fakeRepository<User>();

  get(id: number) {
    return this.#profiles.get(id);
  }

  async set(user: User) {
    await this.#profiles.upsert(user);
  }

  async forget(id: number) {
    await this.#profiles.delete(id);
  }
}
