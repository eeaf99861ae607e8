import { inspect } from 'node:util';
import { callSite, checkOptions, checkScope, type TestScope } from '@kit/core';
import { hasCloneMethod, type Arbitrary } from 'fast-check';
import { tapeBreeder } from '../draws/breeder.js';
import { taped } from '../draws/taped.js';
import { checkArbitrary, Generated } from '../values/generated.js';
import { biasOf } from '../values/random.js';
import { run } from '../engine/run.js';
import { checkCount } from '../engine/settings.js';
import { show } from '../values/show.js';

export interface FuzzOptions<Input> {
  /** Inputs that every run tries first. */
  examples?: readonly Input[];
  /** How many cases an ordinary run generates. Default: 100. */
  runs?: number;
  /** Tells the saved failures of one test's calls apart. Default: the order of the calls. */
  name?: string;
}

/**
 * Checks a property on the examples, the saved failures and generated inputs. A new failure is
 * shrunk and saved under `testdata/fuzz/`, and is then replayed by every run. The property fails by
 * throwing, rejecting, or giving a falsy value other than `undefined`; its `t` ends with the case.
 *
 * @example
 * await fuzz(t, fc.string(), (text) => expect(decode(encode(text))).toBe(text));
 */
export async function fuzz<Input>(
  t: TestScope,
  arbitrary: Arbitrary<Input>,
  property: (input: Input, t: TestScope) => unknown,
  options: FuzzOptions<NoInfer<Input>> = {},
): Promise<void> {
  checkScope('fuzz', t);
  checkOptions('fuzz', options, ['examples', 'runs', 'name']);
  checkArbitrary('fuzz() takes as its second argument', arbitrary);
  const { examples = [], runs = 100, name } = options;
  checkCount('fuzz', 'runs', runs, 0);
  if (typeof property !== 'function') {
    throw new TypeError(`fuzz() takes a function as its property, but got ${inspect(property)}.`);
  }
  if (!Array.isArray(examples)) throw new TypeError('fuzz() takes an array of inputs as examples.');

  return run<Input>(
    t,
    {
      caller: 'fuzz',
      name,
      examples,
      runs,
      generate: (random, index) =>
        new Generated(arbitrary, arbitrary.generate(random, biasOf(index))),
      breeder() {
        const guided = taped(arbitrary);
        return tapeBreeder(
          (tape) => new Generated(guided, guided.generate(tape.asRandom, undefined)),
        );
      },
      check: property,
      // Generated functions and streams tell fast-check's printer what they were asked.
      show: (input) => `Input: ${show(input, hasCloneMethod(input))}`,
    },
    callSite(fuzz),
  );
}
