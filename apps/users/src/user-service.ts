import { Unauthorized, UserNotFound } from './errors.js';
import type { Page, PasswordHasher, Tokens, User, UserRepository } from './ports.js';

export class UserService {
  readonly #users: UserRepository;
  readonly #hasher: PasswordHasher;
  readonly #tokens: Tokens;

  constructor(users: UserRepository, hasher: PasswordHasher, tokens: Tokens) {
    this.#users = users;
    this.#hasher = hasher;
    this.#tokens = tokens;
  }

  async register({
    email,
    name,
    password,
  }: {
    email: string;
    name: string;
    password: string;
  }): Promise<User> {
    return this.#users.create({ email, name, passwordHash: await this.#hasher.hash(password) });
  }

  /** Gives a token. */
  async logIn({ email, password }: { email: string; password: string }): Promise<string> {
    const credentials = await this.#users.findCredentials(email);
    if (
      credentials === undefined ||
      !(await this.#hasher.verify(password, credentials.passwordHash))
    ) {
      throw new Unauthorized('The email or the password is wrong.');
    }
    return this.#tokens.issue(credentials.id);
  }

  async current(token: string): Promise<User> {
    const id = this.#tokens.read(token);
    const user = id === undefined ? undefined : await this.#users.findById(id);
    if (user === undefined) throw new Unauthorized('Log in, and send the token as a bearer token.');
    return user;
  }

  async get(id: number, signal?: AbortSignal): Promise<User> {
    const user = await this.#users.findById(id, signal);
    if (user === undefined) throw new UserNotFound(id);
    return user;
  }

  list(page: Page): Promise<{ users: User[]; total: number }> {
    return this.#users.list(page);
  }
}
