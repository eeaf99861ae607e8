import type { EventEmitter } from 'node:events';
import type { QueryResultRow } from 'pg';
import type { User } from './admin/user.js';
import type Cart from './shop/user.js';
import type * as shop from './shop/user.js';

export const flush: unique symbol = Symbol('flush');
const hidden: unique symbol = Symbol('hidden');
declare const brand: unique symbol;

interface Row<Id = number> { id: Id; parent?: Row<Id> }
type Key = Extract<keyof typeof shop.LIMITS, string>;

interface Base {
  close(): Promise<void>;
  ping?(): Promise<void>;
}

export interface Store<V = string> extends Base {
  get(key: string): Promise<V>;
  get(key: number, fallback: V): Promise<V>;
  watch(key: string): Promise<V>;
  watch(key: string, listener: (value: V) => void): void;
  map<U>(change: (value: V) => U): Store<U>;
  chain(): this;
  get size(): number;
  set size(value: number);
  readonly name: string;
  ttl?: number;
  count: () => Promise<number>;
  onError: (() => void) | null;
  'content-type'(): string;
  "it's \\ \"odd\"\n"(): void;
  404(): void;
  [Symbol.asyncIterator](): AsyncIterator<V>;
  [flush](): Promise<void>;
  [hidden]?(): void;
  [brand]?: 'store';
}

export interface Repository<
  T extends Row = Row,
  in out K extends keyof T = 'id',
  Owner extends User | shop.User | Cart = User,
  Size extends Key = 'small',
  Result extends QueryResultRow = { [name in Size]: import('./shop/user.js').User },
  Events extends EventEmitter | NodeJS.Timeout | Date = EventEmitter,
> {
  find(key: T[K], owner: Owner, size: Size): Promise<Result>;
  events: Events;
}

export interface Shadow<Store extends Base, kit = 1, Funcs = 2> {
  use(store: Store, a: kit, b: Funcs): void;
}

export interface Clashing {
  t(): void;
  dropIns(): void;
  table(): void;
  mock(): void;
  funcs(): string;
  calls(): number;
  call(): void;
  constructor(): void;
  toString(): string;
  (text: string): number;
}

export interface Table { rows(): number }
export interface Error { report(): void }
export interface Handlers { [event: string]: (payload: number) => Promise<void> }
export interface Settings { [name: string]: string }
export type Hash = (text: string) => Promise<string>;
export type Mapper<A, B = A> = (value: A) => B;
export type Factory = new (size: number) => Base;
export type Both = Pick<Store, 'get'> & { extra(): void };

export abstract class Clock<const Zone extends string = 'UTC'> {
  static create(): void {}
  #ticks = 0;
  protected abstract drift(): number;
  abstract now(zone: Zone): Date;
  async wait(): Promise<number> { return this.#ticks + this.skew(); }
  private skew(): number { return 0; }
}

export default class Gateway { pay(): PromiseLike<void> { return Promise.resolve(); } }

export namespace Jobs {
  export interface Job { id: number }
  export interface Queue<J extends Job> { push(job: J): void }
}
export type Queue<J extends Jobs.Job = Jobs.Job> = Jobs.Queue<J>;

export type Id = string & { brand: 'id' };
export type Either = Base | Row;
export type Rows = Row[];
