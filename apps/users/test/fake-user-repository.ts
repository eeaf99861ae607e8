import { fakeRepository, transaction, UniqueViolation } from '@kit/fakes';
import { EmailTaken } from '../src/errors.js';
import type { NewUser, Page, User, UserRepository } from '../src/ports.js';

type Row = User & NewUser;

const withoutHash = ({ passwordHash, ...user }: Row): User => user;

/** `PgUserRepository` in memory. The kit supplies the ids, the unique key and the copying. */
export class FakeUserRepository implements UserRepository {
  readonly #rows = fakeRepository<Row, 'createdAt'>({
    name: 'users',
    unique: ['email'],
    notNull: ['email', 'name', 'passwordHash'],
    defaults: { createdAt: () => new Date() },
  });

  async create({ email, name, passwordHash }: NewUser) {
    try {
      return await transaction([this.#rows], async () => {
        const row = await this.#rows.insert({ email, name, passwordHash });
        // A fake has no check constraints, so the migration's one is repeated here.
        if (name === '')
          throw Object.assign(new Error('violates check constraint "profiles_name_check"'), {
            code: '23514',
          });
        return withoutHash(row);
      });
    } catch (error) {
      throw error instanceof UniqueViolation ? new EmailTaken(email) : error;
    }
  }

  async findById(id: number, signal?: AbortSignal) {
    signal?.throwIfAborted();
    const row = await this.#rows.get(id);
    return row && withoutHash(row);
  }

  async findCredentials(email: string) {
    const row = await this.#rows.findOne({ email });
    return row && { id: row.id, passwordHash: row.passwordHash };
  }

  async list({ limit, offset }: Page) {
    const rows = await this.#rows.find({ orderBy: { id: 'asc' }, limit, offset });
    return { users: rows.map(withoutHash), total: await this.#rows.count() };
  }
}
