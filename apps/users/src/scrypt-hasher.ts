import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import type { PasswordHasher } from './ports.js';

function derive(password: string, salt: string, cost: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password, salt, 32, { cost }, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

export class ScryptHasher implements PasswordHasher {
  readonly #cost: number;

  constructor(cost = 2 ** 14) {
    this.#cost = cost;
  }

  async hash(password: string): Promise<string> {
    const salt = randomBytes(16).toString('hex');
    return `${this.#cost}:${salt}:${(await derive(password, salt, this.#cost)).toString('hex')}`;
  }

  async verify(password: string, hash: string): Promise<boolean> {
    const [, cost, salt = '', key = ''] = /^(\d+):(\w+):([0-9a-f]{64})$/.exec(hash) ?? [];
    if (cost === undefined) return false;
    return timingSafeEqual(await derive(password, salt, Number(cost)), Buffer.from(key, 'hex'));
  }
}
