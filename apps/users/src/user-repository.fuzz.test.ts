import { database } from '@kit/db';
import { verifyFake } from '@kit/fuzz';
import * as fc from 'fast-check';
import { test } from 'vitest';
import { FakeUserRepository } from '../test/fake-user-repository.js';
import { PgUserRepository } from './pg-user-repository.js';

// Few emails and small ids, so that calls meet each other's rows.
const email = fc.constantFrom('a@example.com', 'b@example.com', 'A@example.com');
const newUser = fc.record({ email, name: fc.string({ maxLength: 3 }), passwordHash: fc.string() });

test('the fake agrees with Postgres', async (t) => {
  await verifyFake(t, {
    fake: () => new FakeUserRepository(),
    real: async (t) => new PgUserRepository((await database(t)).pool),
    calls: {
      create: fc.tuple(newUser),
      findById: fc.tuple(fc.integer({ min: 1, max: 5 })),
      findCredentials: fc.tuple(email),
      list: fc.tuple(fc.record({ limit: fc.nat(3), offset: fc.nat(3) })),
    },
    normalize: (value) => (value instanceof Date ? 'a date' : value),
  });
});
