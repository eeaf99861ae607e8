import { fuzz } from '@kit/fuzz';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { InvalidInput } from './errors.js';
import { parseRegistration } from './input.js';

const text = fc.string({ unit: 'binary', minLength: 1 });
const registration = fc.record({
  email: fc.emailAddress().map((email) => ` ${email.toUpperCase()}`),
  name: text,
  password: fc.string({ minLength: 8 }),
});
const input = fc.oneof(registration, fc.jsonValue());

function attempt(body: unknown) {
  try {
    return parseRegistration(body);
  } catch (error) {
    if (error instanceof InvalidInput) return undefined;
    throw error;
  }
}

test('a registration is refused, or is in its final form', async (t) => {
  const examples = [null, { email: 'a@example.com', name: 'a\0', password: 'long enough' }];
  await fuzz(
    t,
    input,
    (body) => {
      const user = attempt(body);
      if (user === undefined) return;
      expect(parseRegistration(user)).toEqual(user);
      expect(user.email).toBe(user.email.trim().toLowerCase());
      expect(user.name).not.toContain('\0');
    },
    { examples, runs: 1000 },
  );
});
