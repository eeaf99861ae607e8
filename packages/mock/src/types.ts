import type {
  AnswerFunction,
  AnyClass,
  AnyFunction,
  ArgumentsOf,
  Implementation,
  ResultOf,
} from './signatures.js';

type Resolved<R> = unknown extends R ? unknown : R extends PromiseLike<infer V> ? V : never;
type Rejection<R> = unknown extends R ? unknown : R extends PromiseLike<unknown> ? unknown : never;

/**
 * What `when` gives. Each answer serves one call, in the order written, and the last serves every
 * call after it. A count turns the stub into an expectation.
 */
export interface Stub<A extends unknown[], R> {
  returns(value: R): this;
  resolves(value: Resolved<R>): this;
  throws(error: unknown): this;
  /** The promise is made at the call, so a rejection that is never used is never unhandled. */
  rejects(error: Rejection<R>): this;
  /** Computes the result from the call's own arguments. */
  answers(answer: AnswerFunction<A, R>): this;
  /** Hands the call to the object behind a spy, or to a mock's drop-in function. */
  passesThrough(): this;

  /** Exactly this many calls, over all of the answers. */
  times(count: number): Expectation<A, R>;
  atLeast(count: number): Expectation<A, R>;
  /** A matching call past this count fails, whatever else would have answered it. */
  atMost(count: number): Expectation<A, R>;
  /** A matching call fails, whatever else would have answered it. */
  never(): Expectation<A, R>;
}

declare const verified: unique symbol;

/** What `expectCall` gives: a stub that fails the test unless it is called as often as it says. */
export interface Expectation<A extends unknown[], R> extends Stub<A, R> {
  readonly [verified]: true;
}

/** An expectation on any call. */
export type AnyExpectation = Pick<Expectation<[], unknown>, typeof verified>;

type DropIn<V> = V extends AnyFunction ? Implementation<ArgumentsOf<V>, ResultOf<V>> : V;
type Members<T> = { [K in keyof T]?: DropIn<T[K]> };

/** Functions and values for some of `T`'s members or, where `T` can be called, a function. */
export type DropIns<T> = T extends AnyFunction
  ? DropIn<T> & ([keyof T] extends [never] ? unknown : Members<T>)
  : T extends AnyClass
    ? T
    : Members<T>;

/** Any of `T`'s fields, at any depth. */
export type Like<T> = T extends AnyFunction | Date | RegExp | ReadonlySet<unknown>
  ? T
  : T extends ReadonlyMap<infer K, infer V>
    ? ReadonlyMap<K, Like<V>>
    : T extends readonly unknown[]
      ? { readonly [I in keyof T]: Like<T[I]> }
      : T extends object
        ? { [K in keyof T]?: Like<T[K]> }
        : T;
