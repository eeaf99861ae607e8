export interface User {
  id: number;
  name: string;
  email: string;
}

export interface Users {
  findById(id: number, signal?: AbortSignal): Promise<User | undefined>;
  save(user: User): Promise<void>;
  count(): number;
}

export interface Mailer {
  send(mail: { to: string; subject: string }): Promise<void>;
}

export interface Config {
  retries: number;
  name: string;
  verbose: boolean;
  proxy?: string | null;
}

export interface Sink {
  take(...values: unknown[]): string;
}

export const alice: User = { id: 1, name: 'Alice', email: 'alice@example.com' };

export async function welcome(users: Users, mailer: Mailer, id: number) {
  const user = await users.findById(id);
  if (user !== undefined) await mailer.send({ to: user.email, subject: 'Welcome' });
}

export class FakeUsers implements Users {
  readonly #rows = new Map<number, User>();

  get size() {
    return this.#rows.size;
  }

  async findById(id: number) {
    return this.#rows.get(id);
  }

  async save(user: User) {
    this.#rows.set(user.id, user);
  }

  count() {
    return this.#rows.size;
  }

  clear() {
    this.#rows.clear();
    return this;
  }
}

interface Table {
  findMany(): Promise<string[]>;
  remove(id: number): Promise<void>;
}

export interface Client {
  user: Table;
  post: Table;
}

export interface Reply {
  statusCode: number;
  status(code: number): Reply;
  json(body: unknown): Reply;
}
