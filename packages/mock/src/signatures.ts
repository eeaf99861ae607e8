/* eslint-disable @typescript-eslint/no-explicit-any -- only `any[]` lets every function be inferred */

export type AnyFunction = (...args: any[]) => unknown;
export type AnyClass = abstract new (...args: any[]) => unknown;

/** A function's last eight overloads, as a union. `Parameters` would give the last alone. */
type Signatures<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
  (...args: infer A7): infer R7;
  (...args: infer A8): infer R8;
}
  ? [A1, R1] | [A2, R2] | [A3, R3] | [A4, R4] | [A5, R5] | [A6, R6] | [A7, R7] | [A8, R8]
  : // A result that depends on a type argument fits no list of overloads.
    F extends (...args: infer A) => infer R
    ? [A, R]
    : F extends abstract new (...args: infer A) => infer R
      ? [A, R]
      : never;

export type ArgumentsOf<F> = Extract<Signatures<F>[0], unknown[]>;
export type ResultOf<F> = Signatures<F>[1];

/** A plain promise will do for one with more members, as Prisma's and Stripe's have. */
type OrPromise<R> = R extends PromiseLike<infer V> ? R | Promise<V> : R;

/** Written as a method, so that it may take fewer arguments than the longest overload does. */
export type Implementation<A extends unknown[], R> = { run(...args: A): OrPromise<R> }['run'];

/** The type of `() => repo.find(1)` says nothing of the arguments that `find` takes. */
export type AnswerFunction<A extends unknown[], R> = [A] extends [[]]
  ? (...args: any[]) => OrPromise<R>
  : Implementation<A, R>;
