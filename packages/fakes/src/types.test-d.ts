import { expectTypeOf } from 'vitest';
import { fakeRepository, transaction, type FakeRepository, type UniqueViolation } from './index.js';

interface User {
  id: number;
  email: string;
  age: number | null;
  active: boolean;
  tags: string[];
}

const users = fakeRepository<User, 'age' | 'active' | 'tags'>({
  unique: ['email', ['email', 'age']],
  defaults: { age: null, active: true, tags: () => [] },
});

expectTypeOf(users.insert({ email: 'a' })).toEqualTypeOf<Promise<User>>();
expectTypeOf(users.insert([{ email: 'a', id: 1 }])).toEqualTypeOf<Promise<User[]>>();
expectTypeOf(users.get(1)).toEqualTypeOf<Promise<User | undefined>>();
expectTypeOf(transaction([users], async () => 1)).toEqualTypeOf<Promise<number>>();
expectTypeOf<UniqueViolation['code']>().toEqualTypeOf<'23505'>();
await users.count({ active: true, age: null, not: { age: { in: [1] } }, tags: { eq: [] } });
await users.count({ or: [(user) => user.active, { email: { like: 'a%' } }] });

// @ts-expect-error: email has no default
await users.insert({ age: 1 });
// @ts-expect-error: an unknown column
await users.update(1, { mail: 'a' });
// @ts-expect-error: a key of the wrong type
await users.get('1');
// @ts-expect-error: a key of one column is no object
await users.get({ id: 1 });
// @ts-expect-error: an unknown column
await users.findOne({ mail: 'a' });
// @ts-expect-error: an unknown operator
await users.findOne({ age: { above: 1 } });
// @ts-expect-error: like is for text
await users.findOne({ age: { like: '1%' } });
// @ts-expect-error: email is never null
await users.findOne({ email: null });
// @ts-expect-error: a bare array could mean `in` or `eq`
await users.findOne({ tags: ['a'] });
// @ts-expect-error: an unknown direction
await users.find({ orderBy: { age: 'down' } });
// @ts-expect-error: an unknown column
fakeRepository<User>({ unique: ['mail'] });
// @ts-expect-error: a default of the wrong type
fakeRepository<User>({ defaults: { age: '1' } });
// @ts-expect-error: an id of the wrong type
fakeRepository<User>({ generateId: () => 'a' });
// @ts-expect-error: not a repository
fakeRepository<User>({ references: { age: {} } });

await fakeRepository<{ code: string; size: number }>({ key: 'code' }).get('NO');
const byEmail = fakeRepository<User, never, 'email'>({ key: 'email' });
await byEmail.get('a');
// @ts-expect-error: the key is the email
await byEmail.get(1);
await fakeRepository<{ a: number; b: string }>({ key: ['a', 'b'] }).get({ a: 1, b: 'b' });

// An id that is no number is never left to the count.
interface Note {
  id: string;
  text: string;
  deletedAt?: Date;
}
await fakeRepository<Note>().insert({ id: 'a', text: '' });
await fakeRepository<Note>({ generateId: (count) => `n${count}` }).insert({ text: '' });
await fakeRepository<Note>({ defaults: { id: () => 'a' } }).insert({ text: '' });
await fakeRepository<Record<string, any>>().insert({});
export const annotated: FakeRepository<Note> = fakeRepository<Note>();
// @ts-expect-error: it would be the number 1
await fakeRepository<Note>().insert({ text: '' });
// @ts-expect-error: with other options too
await fakeRepository<Note>({ unique: ['text'], defaults: { text: '' } }).insert({ text: '' });

const notes = fakeRepository<Note>({
  types: { id: 'uuid', text: 'varchar(20)' },
  checks: { kept: ({ deletedAt }) => (expectTypeOf(deletedAt).toEqualTypeOf<Date | null>(), true) },
  unique: [{ name: 'live', by: (row) => row.text.toLowerCase(), where: (row) => !row.deletedAt }],
  references: {
    text: () => pins,
    'id, text': { to: () => pins, toColumns: ['a', 'b'], deferred: true },
  },
});
const pins = fakeRepository<{ id: number; note: string }>({ references: { note: notes } });
expectTypeOf(pins.get(1)).resolves.toEqualTypeOf<{ id: number; note: string } | undefined>();
// @ts-expect-error: the age may be null
fakeRepository<User>({ checks: { adult: (row) => row.age >= 18 } });
// @ts-expect-error: an unknown column
fakeRepository<User>({ references: { boss: 'self' } });
// @ts-expect-error: an unknown type
fakeRepository<User>({ types: { age: 'number' } });
