import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Tokens } from './ports.js';

const LIFE_MS = 3_600_000;

/** Tokens of the form `<user id>.<expiry>.<signature>`. */
export class SignedTokens implements Tokens {
  readonly #secret: string;

  constructor(secret: string) {
    this.#secret = secret;
  }

  issue(userId: number): string {
    const claim = `${userId}.${Date.now() + LIFE_MS}`;
    return `${claim}.${this.#sign(claim).toString('hex')}`;
  }

  read(token: string): number | undefined {
    const [, id, expiry, signature] = /^(\d+)\.(\d+)\.([0-9a-f]{64})$/.exec(token) ?? [];
    if (signature === undefined || Number(expiry) <= Date.now()) return undefined;
    const isGenuine = timingSafeEqual(Buffer.from(signature, 'hex'), this.#sign(`${id}.${expiry}`));
    return isGenuine ? Number(id) : undefined;
  }

  #sign(claim: string): Buffer {
    return createHmac('sha256', this.#secret).update(claim).digest();
  }
}
