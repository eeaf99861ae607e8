export interface User {
  id: number;
  email: string;
  name: string;
  createdAt: Date;
}

export interface NewUser {
  email: string;
  name: string;
  passwordHash: string;
}

export interface Page {
  limit: number;
  offset: number;
}

export interface UserRepository {
  /** Rejects with `EmailTaken` if another user has the email. */
  create(user: NewUser): Promise<User>;
  findById(id: number, signal?: AbortSignal): Promise<User | undefined>;
  findCredentials(email: string): Promise<{ id: number; passwordHash: string } | undefined>;
  /** Ordered by id. */
  list(page: Page): Promise<{ users: User[]; total: number }>;
}

export interface PasswordHasher {
  hash(password: string): Promise<string>;
  verify(password: string, hash: string): Promise<boolean>;
}

export interface Tokens {
  issue(userId: number): string;
  /** The user's id, or undefined for a token that is forged or has expired. */
  read(token: string): number | undefined;
}

export interface ProfileCache {
  get(id: number): Promise<User | undefined>;
  set(user: User): Promise<void>;
  forget(id: number): Promise<void>;
}
