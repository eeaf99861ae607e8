import { fakeRepository, transaction, UniqueViolation } from '@kit/fakes';
import { EmailTaken } from '../src/errors.js';
import type { NewUser, Page, User, UserRepository } from '../src/ports.js';

type UserRow = Omit<User & NewUser, 'name'>;

/** The tables of the migrations. fake-schema.integration.test.ts keeps the two alike. */
export function fakeTables() {
  const users = fakeRepository<UserRow, 'createdAt'>({
    name: 'users',
    unique: ['email'],
    notNull: ['email', 'passwordHash', 'createdAt'],
    defaults: { createdAt: () => new Date() },
  });
  const profiles = fakeRepository<{ userId: number; name: string }, never, 'userId'>({
    name: 'profiles',
    key: 'userId',
    notNull: ['name'],
    checks: { profiles_name_check: (row) => row.name !== '' },
    references: { userId: { to: users, onDelete: 'cascade' } },
  });
  return { users, profiles };
}

/** `PgUserRepository` in memory. The kit supplies the ids, the constraints and the copying. */
export class FakeUserRepository implements UserRepository {
  readonly #tables = fakeTables();

  async create({ email, name, passwordHash }: NewUser) {
    const { users, profiles } = this.#tables;
    try {
      return await transaction([users, profiles], async () => {
        const row = await users.insert({ email, passwordHash });
        await profiles.insert({ userId: row.id, name });
        return this.#join(row);
      });
    } catch (error) {
      throw error instanceof UniqueViolation ? new EmailTaken(email) : error;
    }
  }

  async findById(id: number, signal?: AbortSignal) {
    signal?.throwIfAborted();
    const row = await this.#tables.users.get(id);
    return row && this.#join(row);
  }

  async findCredentials(email: string) {
    const row = await this.#tables.users.findOne({ email });
    return row && { id: row.id, passwordHash: row.passwordHash };
  }

  async list({ limit, offset }: Page) {
    const { users } = this.#tables;
    const rows = await users.find({ orderBy: { id: 'asc' }, limit, offset });
    return {
      users: await Promise.all(rows.map((row) => this.#join(row))),
      total: await users.count(),
    };
  }

  async #join({ id, email, createdAt }: UserRow): Promise<User> {
    const profile = await this.#tables.profiles.get(id);
    return { id, email, name: profile!.name, createdAt };
  }
}
