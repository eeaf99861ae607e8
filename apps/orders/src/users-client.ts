import { z } from 'zod';
import { UsersUnavailable } from './errors.js';
import type { Customer, Users } from './ports.js';

const CustomerBody = z.object({ id: z.int(), email: z.string(), name: z.string() });

export class UsersClient implements Users {
  readonly #url: string;

  constructor(url: string) {
    this.#url = url;
  }

  async authenticate(token: string): Promise<Customer | undefined> {
    try {
      const response = await fetch(`${this.#url}/users/me`, {
        headers: { authorization: `Bearer ${token}` },
        signal: AbortSignal.timeout(5000),
      });
      const text = await response.text();
      if (response.status === 401) return undefined;
      if (!response.ok) throw new Error(`GET /users/me answered ${response.status}.`);
      return CustomerBody.parse(JSON.parse(text));
    } catch (cause) {
      throw new UsersUnavailable(undefined, { cause });
    }
  }
}
