import { suiteScope } from '@kit/core/suite';
import type { TestScope as GeneratedScope } from './generated.js';
import type { TestScope } from '@kit/core';
import type { Redis } from 'ioredis';
import type { Pool, PoolClient, QueryResult } from 'pg';
import { expect, expectTypeOf } from 'vitest';
import {
  alice,
  FakeUsers,
  type Client,
  type Config,
  type Reply,
  type User,
  type Users,
} from '../test/shop.js';
import { mockFromTable, type MemberTable } from './generated.js';
import {
  arg,
  calls,
  expectCall,
  inOrder,
  lenient,
  mock,
  partial,
  spy,
  when,
  type DropIns,
} from './index.js';

declare const t: TestScope;
const users = mock<Users>(t);
const config = mock<Config>(t);

expectTypeOf(users).toEqualTypeOf<Users>();
expectTypeOf(spy(t, new FakeUsers())).toEqualTypeOf<FakeUsers>();
expectTypeOf(calls(users.save)).toEqualTypeOf<[user: User][]>();
when(users.findById).answers(async (id) => {
  expectTypeOf(id).toEqualTypeOf<number>();
  return undefined;
});
when(() => users.findById(arg.where((id) => expectTypeOf(id).toEqualTypeOf<number>()))).resolves(
  alice,
);
when(() => users.findById(1)).answers(async (id: number) => ({ ...alice, id }));
when(() => users.save(expect.anything())).resolves();
when(() => config.verbose)
  .returns(false)
  .returns(true);
inOrder(expectCall(users.count).returns(1), when(users.save).resolves(undefined).times(2));
mock<Users>(t, { findById: async (id) => ({ ...alice, id }) });
mock<Users>(t, new FakeUsers());
mock<FakeUsers>(t, { size: 0 });
mock<(n: number) => string>(t, (n) => n.toFixed());
mock<{ close?(force: boolean): void }>(t, {
  close: (force) => void expectTypeOf(force).toEqualTypeOf<boolean>(),
});
export const inferred: Users = mock(t, { count: () => 1 });

// @ts-expect-error: an unknown member
when(() => users.remove(1));
// @ts-expect-error: a wrong argument
when(() => users.findById('1'));
// @ts-expect-error: a wrong result
when(() => users.findById(1)).resolves('alice');
// @ts-expect-error: a missing result
when(users.findById).resolves({ id: 1 });
// @ts-expect-error: a value where a promise is due
when(users.findById).returns(alice);
// @ts-expect-error: a promise where a value is due
when(users.count).resolves(1);
// @ts-expect-error: a rejection where a value is due
when(users.count).rejects(new Error());
// @ts-expect-error: a wrong parameter in an answer
when(users.findById).answers(async (_id: string) => alice);
// @ts-expect-error: a wrong result of an answer
when(users.count).answers(() => '1');
// @ts-expect-error: a wrong property value
when(() => config.retries).returns('3');
// @ts-expect-error: an unknown field
when(() => users.save(arg.like({ nmae: 'A' })));
// @ts-expect-error: a wrong field
when(() => users.save(arg.like({ name: 1 })));
// @ts-expect-error: an unknown drop-in
mock<Users>(t, { remove: () => {} });
// @ts-expect-error: a wrong drop-in
mock<Users>(t, { count: () => '1' });
// @ts-expect-error: a wrong parameter in a drop-in
mock<Users>(t, { findById: async (_id: string) => alice });
// @ts-expect-error: a function type takes a function
mock<() => void>(t, {});
// @ts-expect-error: a stub has no place in an order
inOrder(when(users.count).returns(1), expectCall(users.save));
// @ts-expect-error: not a method
calls(users);

// Overloads and generics, with no casts.
const redis = mock<Redis>(t, { get: async () => null, set: async () => 'OK', status: 'ready' });
when(() => redis.set('key', 'value', 'EX', 60, 'NX')).resolves(null);
when(() => redis.set('key', arg.any(), 'PX', arg.any())).resolves('OK');
when(() => redis.del('a', 'b')).resolves(2);
when(() => redis.hgetall('user')).resolves({ name: 'Alice' });
when(redis.get).answers(async (key) => key.toString());
// @ts-expect-error: del gives a number
when(() => redis.del('a')).resolves('OK');
// @ts-expect-error: no overload takes this
when(() => redis.set('key', 'value', 'SOON', 60));

const result: QueryResult<User> = { rows: [alice], rowCount: 1, command: '', oid: 0, fields: [] };
const client = mock<PoolClient>(t, { release: () => {} });
const pool = mock<Pool>(t, { query: async () => result, connect: async () => client });
when(() => pool.query<User>('select * from users where id = $1', [1])).resolves(result);
when(() => pool.query(arg.any<string>(), arg.any<unknown[]>())).resolves(result);
when(() => pool.connect()).resolves(client);
when(pool.query).resolves(result);
when(pool.query).answers(async () => result);
when(() => pool.on('error', arg.any())).returns(pool);
// @ts-expect-error: not a User
when(() => pool.query<User>('select 1')).resolves({ ...result, rows: [{ id: '1' }] });
// @ts-expect-error: not a client
when(() => pool.connect()).resolves(result);
// @ts-expect-error: no overload gives a string
mock<Pool>(t, { query: async () => 'rows' });

interface Cache {
  get<V>(key: string): Promise<V>;
}
const cache = mock<Cache>(t, { get: async (key) => key.length });
when(() => cache.get<User>('alice')).resolves(alice);
// @ts-expect-error: the type argument decides
when(() => cache.get<User>('alice')).resolves(1);

// What a generator writes for a generic type.
interface Box<V> {
  get(): V;
}
declare const table: MemberTable;
export const mockBox = <V>(t: TestScope, dropIns?: DropIns<Box<V>>): Box<V> =>
  mockFromTable<Box<V>>(t, table, dropIns);
mockBox<number>(t, { get: () => 1 });
// @ts-expect-error: a wrong result
mockBox<number>(t, { get: () => '1' });

// Nested members, chains and assignments.
const nested = lenient<Client>(t, { user: mock(t, { findMany: async () => ['a'] }) });
const reply = mock<Reply>(t);
expectTypeOf(nested).toEqualTypeOf<Client>();
when(nested.user.findMany).resolves(['a']);
when(() => reply.status(400).json({})).returns(reply);
expectCall(() => (reply.statusCode = 404));
// @ts-expect-error: a wrong result of a nested method
when(() => nested.user.findMany()).resolves([1]);
// @ts-expect-error: a wrong drop-in of a nested mock
mock<Client>(t, { user: mock(t, { findMany: async () => 1 }) });

// A result that depends on a type argument, in a promise with more members, as Prisma has it.
interface Fluent<V> extends Promise<V> {
  posts(): Promise<string[]>;
}
interface Model {
  find<Q extends { id: number; count?: true }>(
    query: Pick<Q, keyof Q>,
  ): Fluent<Q extends { count: true } ? number : User>;
}
const model = mock<Model>(t, { find: async () => alice });
when(model.find).resolves(alice);
when(model.find).answers(async ({ id }) => ({ ...alice, id }));
when(() => model.find(arg.like({ id: 1 }))).answers(async () => alice);
// @ts-expect-error: not what any query gives
when(model.find).resolves('alice');
// @ts-expect-error: nor in a drop-in
mock<Model>(t, { find: async () => 'alice' });

when(users.findById).resolves(partial({ id: 1 }));
when(() => pool.query<User>('select 1')).resolves(partial({ rows: [{ name: 'A' }] }));
// @ts-expect-error: an unknown field
when(users.findById).resolves(partial({ idd: 1 }));
// @ts-expect-error: a wrong field
when(users.findById).resolves(partial({ id: '1' }));

declare class Price {
  private constructor();
  get cents(): number;
}
expectTypeOf(arg.instance(Price, { cents: 1 })).toEqualTypeOf<Price>();
// @ts-expect-error: an unknown field
arg.instance(Price, { euros: 1 });

// A template may use the members of its scope.
expectTypeOf<GeneratedScope>().toHaveProperty('onTestFinished');
expectTypeOf(suiteScope()).toExtend<GeneratedScope>();
