import { z } from 'zod';
import { InvalidInput } from './errors.js';

const LARGEST_INTEGER = 2 ** 31 - 1;

const email = z.string().trim().toLowerCase().max(254).pipe(z.email());
const password = z.string().min(8).max(200);
// Postgres cannot store NUL, and half of a surrogate pair would come back as another character.
const name = z
  .string()
  .trim()
  .min(1)
  .max(100)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'must be printable');
const whole = (least: number, most: number): z.ZodType<number, string> =>
  z
    .string()
    .regex(/^\d+$/, 'must be a whole number')
    .transform(Number)
    .pipe(z.number().min(least).max(most));

function parser<Value>(schema: z.ZodType<Value>): (input: unknown) => Value {
  return (input) => {
    const result = schema.safeParse(input);
    if (result.success) return result.data;
    const problems = result.error.issues.map(
      ({ path, message }) => `${path.join('.') || 'body'}: ${message}`,
    );
    throw new InvalidInput(problems.join('; '));
  };
}

export const parseRegistration = parser(z.object({ email, name, password }));
export const parseLogin = parser(z.object({ email, password: z.string().max(200) }));
export const parseId = parser(z.object({ id: whole(1, LARGEST_INTEGER) }));
export const parsePage = parser(
  z.object({ limit: whole(1, 100).default(20), offset: whole(0, LARGEST_INTEGER).default(0) }),
);
