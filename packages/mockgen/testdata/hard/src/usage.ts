// What must compile, and what must not.
import type { TestScope } from '@kit/mock/generated';
import type { Readable } from 'node:stream';
import type { Redis } from 'ioredis';
import type { Pool, PoolClient } from 'pg';
import * as funcs from '../funcs/all.js';
import * as funcsRedis from '../funcs/ioredis.js';
import * as kit from '../mocks/all.js';
import { mockRedis } from '../mocks/ioredis.js';
import type { Clock, Store } from './shapes.js';

export function use(t: TestScope): unknown[] {
  const real: [Redis, Pool, PoolClient, Readable, Clock, Store<number>][] = [
    [mockRedis(t), kit.mockPool(t), kit.mockPoolClient(t), kit.mockReadable(t), kit.mockClock(t), kit.mockStore<number>(t)],
    [funcsRedis.mockRedis({ get: async () => 'a' }).mock, funcs.mockPool().mock, funcs.mockPoolClient().mock, funcs.mockReadable().mock, funcs.mockClock().mock, funcs.mockStore<number>().mock],
  ];
  kit.mockAdmin(t).promote();
  // @ts-expect-error: that is the other User
  kit.mockUser(t).promote();
  // @ts-expect-error: the constraint is kept
  kit.mockRepository<{ name: string }>(t);
  // @ts-expect-error: the default is kept
  kit.mockStore(t, { name: 1 });

  const store = funcs.mockStore<number>({ get: async () => 1, onError: null, name: 'a' });
  const log: ([key: string] | [key: number, fallback: number])[] = store.calls.get;
  store.calls.get.push(['first overload'], [2, 2]);
  store.funcs.ping = async () => {};
  // @ts-expect-error: a wrong result
  store.funcs.get = async () => 'one';
  // @ts-expect-error: a property has no calls
  void store.calls.name;
  const hashed: [text: string][] = funcs.mockHash({ call: async (text) => text.trim() }).calls.call;
  const sizes: [size: number][] = funcs.mockFactory().calls.call;
  funcs.mockClashing({ call_: (text) => text.length, call: () => {}, constructor: () => {} });
  return [real, log, hashed, sizes];
}
