import type pg from 'pg';
import { EmailTaken } from './errors.js';
import type { NewUser, Page, User, UserRepository } from './ports.js';
import { inTransaction } from './transaction.js';

const USERS =
  'select id, email, name, created_at as "createdAt" from users join profiles on user_id = id';

export class PgUserRepository implements UserRepository {
  readonly #pool: pg.Pool;

  constructor(pool: pg.Pool) {
    this.#pool = pool;
  }

  async create({ email, name, passwordHash }: NewUser): Promise<User> {
    try {
      return await inTransaction(this.#pool, async (client) => {
        const { rows } = await client.query<Pick<User, 'id' | 'createdAt'>>(
          'insert into users (email, password_hash) values ($1, $2) returning id, created_at as "createdAt"',
          [email, passwordHash],
        );
        const { id, createdAt } = rows[0]!;
        await client.query('insert into profiles (user_id, name) values ($1, $2)', [id, name]);
        return { id, email, name, createdAt };
      });
    } catch (error) {
      throw (error as pg.DatabaseError).constraint === 'users_email_key'
        ? new EmailTaken(email)
        : error;
    }
  }

  async findById(id: number, signal?: AbortSignal): Promise<User | undefined> {
    signal?.throwIfAborted();
    return (await this.#pool.query<User>(`${USERS} where id = $1`, [id])).rows[0];
  }

  async findCredentials(email: string): Promise<{ id: number; passwordHash: string } | undefined> {
    const { rows } = await this.#pool.query<{ id: number; passwordHash: string }>(
      'select id, password_hash as "passwordHash" from users where email = $1',
      [email],
    );
    return rows[0];
  }

  async list({ limit, offset }: Page): Promise<{ users: User[]; total: number }> {
    const page = await this.#pool.query<User>(`${USERS} order by id limit $1 offset $2`, [
      limit,
      offset,
    ]);
    const count = await this.#pool.query<{ total: number }>(
      'select count(*)::int as total from users',
    );
    return { users: page.rows, total: count.rows[0]!.total };
  }
}
