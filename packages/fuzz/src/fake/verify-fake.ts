import { callSite, checkOptions, checkScope, messageOf, type TestScope } from '@kit/core';
import { compare } from '@kit/core/value';
import type { Arbitrary } from 'fast-check';
import { isRecord } from '../corpus/decode.js';
import { run } from '../engine/run.js';
import { checkCount } from '../engine/settings.js';
import { CannotRun, Finding } from '../engine/target.js';
import { checkArbitrary } from '../values/generated.js';
import { show } from '../values/show.js';
import { observe, type Normalize, type Observation } from './observe.js';
import { generateSequence, type Call } from './sequence.js';

type Arguments<Method> = Method extends (...args: infer Args) => unknown
  ? Arbitrary<Readonly<Args>>
  : never;

export interface VerifyFakeOptions<Fake, Real> {
  /** Makes an empty fake, for each sequence. `t` ends with the sequence. */
  fake: (t: TestScope) => Fake | Promise<Fake>;
  /** Makes the real thing, in the same state. */
  real: (t: TestScope) => Real | Promise<Real>;
  /** For each method to call, an arbitrary of its argument lists. */
  calls: NoInfer<{ [Name in keyof Fake & keyof Real]?: Arguments<Real[Name]> }>;
  /** Replaces each value in a result or an error, outermost first, before the two are compared. */
  normalize?: (value: unknown, key: string) => unknown;
  /** How many sequences an ordinary run generates. Default: 100. */
  runs?: number;
  /** The length of the longest sequence. Default: 20. */
  maxCalls?: number;
  /** Tells the saved failures of one test's calls apart. Default: the order of the calls. */
  name?: string;
}

/** After this many calls that all threw, a method's arguments are taken to be wrong. */
const ENOUGH_CALLS = 50;

const showCall = ({ method, args }: Call): string =>
  `${method}(${args.map((arg) => show(arg)).join(', ')})`;
const showCalls = (calls: Call[]): string => calls.map((call) => `  ${showCall(call)}`).join('\n');
const showEnd = (end: Observation): string =>
  'threw' in end ? `threw ${show(end.threw)}` : `gave ${show(end.returned)}`;

async function make(
  side: string,
  factory: (t: TestScope) => unknown,
  t: TestScope,
): Promise<object> {
  let subject: unknown;
  try {
    subject = await factory(t);
  } catch (cause) {
    throw new CannotRun(`${side}() failed: ${messageOf(cause)}`, { cause });
  }
  if (Object(subject) === subject) return subject as object;
  throw new CannotRun(`${side}() must give an object, but gave ${show(subject)}.`);
}

/** Runs sequences on both sides, and remembers which methods ever returned. */
class Comparison {
  readonly #thrown = new Map<string, { count: number; last: Observation }>();
  readonly #returned = new Set<string>();

  constructor(
    private readonly makeFake: (t: TestScope) => unknown,
    private readonly makeReal: (t: TestScope) => unknown,
    private readonly normalize: Normalize,
  ) {}

  async check(calls: Call[], t: TestScope): Promise<void> {
    const [fake, real] = [
      await make('fake', this.makeFake, t),
      await make('real', this.makeReal, t),
    ];
    if (fake === real) throw new CannotRun('fake() and real() gave the same object.');
    for (const [index, call] of calls.entries()) {
      const expected = await observe('real', real, call, this.normalize);
      const actual = await observe('fake', fake, call, this.normalize);
      if (compare(expected, actual, { strict: true }) !== 'same') {
        throw new Finding(
          `The fake and the real one disagree on the last of these calls:\n${showCalls(calls.slice(0, index + 1))}\n` +
            `The real one ${showEnd(expected)}\nThe fake ${showEnd(actual)}`,
        );
      }
      const count = (this.#thrown.get(call.method)?.count ?? 0) + 1;
      if ('returned' in expected) this.#returned.add(call.method);
      else this.#thrown.set(call.method, { count, last: expected });
    }
  }

  /** Two sides that only ever throw agree, and prove nothing. */
  checkPass(): void {
    for (const [method, { count, last }] of this.#thrown) {
      if (this.#returned.has(method) || (count < ENOUGH_CALLS && this.#returned.size > 0)) continue;
      throw new Error(
        `Every call of ${method} threw, on both sides; the last ${showEnd(last)}. ` +
          `Give calls.${method} arguments that can succeed.`,
      );
    }
  }
}

function acceptCalls(saved: unknown): void {
  const isCall = (call: unknown): boolean =>
    isRecord(call) && typeof call.method === 'string' && Array.isArray(call.args);
  if (!Array.isArray(saved) || !saved.every(isCall)) throw new Error('it is not a list of calls');
}

/**
 * Makes the same random calls on a fake and on the real implementation, and compares each result
 * and error. A disagreement is shrunk to a short sequence, saved, and replayed by every run.
 *
 * @example
 * await verifyFake(t, {
 *   fake: () => new FakeUsers(),
 *   real: async (t) => new PgUsers((await database(t)).pool),
 *   calls: { create: fc.tuple(newUser), findById: fc.tuple(fc.integer({ min: 1, max: 5 })) },
 * });
 */
export async function verifyFake<Fake extends object, Real extends object>(
  t: TestScope,
  options: VerifyFakeOptions<Fake, Real>,
): Promise<void> {
  checkScope('verifyFake', t);
  checkOptions('verifyFake', options, [
    'fake',
    'real',
    'calls',
    'normalize',
    'runs',
    'maxCalls',
    'name',
  ]);
  const { fake, real, normalize = (value) => value, runs = 100, maxCalls = 20, name } = options;
  for (const [option, value] of Object.entries({ fake, real, normalize })) {
    if (typeof value !== 'function')
      throw new TypeError(`verifyFake() takes a function as ${option}.`);
  }
  checkCount('verifyFake', 'runs', runs, 0);
  checkCount('verifyFake', 'maxCalls', maxCalls, 1);
  const calls = Object.entries(options.calls ?? {}) as [string, Arbitrary<unknown[]>][];
  if (calls.length === 0) throw new TypeError('verifyFake() needs at least one method in calls.');
  for (const [method, args] of calls) checkArbitrary(`verifyFake() takes as calls.${method}`, args);

  const comparison = new Comparison(fake, real, normalize);
  return run<Call[]>(
    t,
    {
      caller: 'verifyFake',
      name,
      examples: [],
      runs,
      generate: (random, index) => generateSequence(calls, maxCalls, random, index),
      check: (sequence, scope) => comparison.check(sequence, scope),
      checkPass: () => comparison.checkPass(),
      show: showCalls,
      accept: acceptCalls,
    },
    callSite(verifyFake),
  );
}
