import { callSite, checkOptions, checkScope, isRecord, type TestScope } from '@kit/core';
import type { Arbitrary } from 'fast-check';
import { run } from '../engine/run.js';
import { checkCount } from '../engine/settings.js';
import { checkArbitrary } from '../values/generated.js';
import { Comparison } from './comparison.js';
import { Evidence } from './evidence.js';
import { checked } from './normalize.js';
import { generateSequence, sequenceBreeder, showCalls, type Call } from './sequence.js';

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

  const evidence = new Evidence(calls.map(([method]) => method));
  const comparison = new Comparison(fake, real, checked(normalize), evidence);
  return run<Call[]>(
    t,
    {
      caller: 'verifyFake',
      name,
      examples: [],
      runs,
      generate: (random, index) => generateSequence(calls, maxCalls, random, index),
      breeder: () => sequenceBreeder(calls, maxCalls),
      check: (sequence, scope) => comparison.check(sequence, scope),
      checkPass: () => (runs > 0 ? evidence.check() : undefined),
      show: showCalls,
      accept: acceptCalls,
    },
    callSite(verifyFake),
  );
}
