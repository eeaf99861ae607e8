import type { Arbitrary, Random } from 'fast-check';
import { tapeBreeder } from '../draws/breeder.js';
import { taped } from '../draws/taped.js';
import type { Breeder } from '../guide/breeder.js';
import { biasOf, pick } from '../values/random.js';
import type { Candidate } from '../values/candidate.js';
import { Generated } from '../values/generated.js';
import { show } from '../values/show.js';

export interface Call {
  method: string;
  args: unknown[];
}

export function showCalls(calls: Call[]): string {
  return calls
    .map(({ method, args }) => `  ${method}(${args.map((arg) => show(arg)).join(', ')})`)
    .join('\n');
}

interface Step {
  method: string;
  args: Generated<unknown[]>;
}

/** Up to this length, two changes are tried at once. */
const SHORT = 8;

function* withSmallerArguments(steps: Step[], most = Infinity): Generator<Step[]> {
  for (const step of new Set(steps)) {
    let count = 0;
    for (const args of step.args.smaller()) {
      if (count++ >= most) break;
      // A repeated call shrinks as one, or a duplicate would stop being one.
      const smaller = { method: step.method, args };
      yield steps.map((other) => (other === step ? smaller : other));
    }
  }
}

function* shorter(steps: Step[]): Generator<Step[]> {
  for (let size = steps.length >> 1; size > 0; size >>= 1) {
    for (let start = steps.length - size; start >= 0; start -= size)
      yield steps.toSpliced(start, size);
  }
}

function* simpler(steps: Step[]): Generator<Step[]> {
  yield* shorter(steps);
  yield* withSmallerArguments(steps);
  if (steps.length < 2 || steps.length > SHORT) return;
  for (const index of steps.keys()) {
    const rest = steps.toSpliced(index, 1);
    // A call may be needed only because a later one undoes it, or because it uses up an id.
    for (let other = index; other < rest.length && rest.length > 1; other++)
      yield rest.toSpliced(other, 1);
    yield* withSmallerArguments(rest, 4);
  }
}

function sequenceOf(steps: Step[]): Candidate<Call[]> {
  return {
    value: steps.map(({ method, args }) => ({ method, args: args.value })),
    *smaller() {
      for (const next of simpler(steps)) yield sequenceOf(next);
    },
  };
}

export function generateSequence(
  calls: [string, Arbitrary<unknown[]>][],
  maxCalls: number,
  random: Random,
  index: number,
): Candidate<Call[]> {
  const steps: Step[] = [];
  const length = Math.max(random.nextInt(1, maxCalls), random.nextInt(1, maxCalls));
  while (steps.length < length) {
    // Random strings never collide, and keys that collide are where fakes go wrong.
    if (steps.length > 0 && random.nextInt(0, 5) === 0) steps.push(pick(random, steps));
    else {
      const [method, arbitrary] = pick(random, calls);
      steps.push({
        method,
        args: new Generated(arbitrary, arbitrary.generate(random, biasOf(index))),
      });
    }
  }
  return sequenceOf(steps);
}

/** A sequence is a list on the tape, so the guide adds, drops, repeats and changes single calls. */
export function sequenceBreeder(
  calls: [string, Arbitrary<unknown[]>][],
  maxCalls: number,
): Breeder<Call[]> {
  const guided = calls.map(([method, arbitrary]) => [method, taped(arbitrary)] as const);
  return tapeBreeder((tape) => {
    const drawStep = (): Step => {
      const [method, arbitrary] = pick(tape.asRandom, guided);
      return {
        method,
        args: new Generated(arbitrary, arbitrary.generate(tape.asRandom, undefined)),
      };
    };
    return tape.within('list', () => {
      const length = Math.min(tape.planned || tape.fresh.nextInt(1, maxCalls), maxCalls);
      return sequenceOf(Array.from({ length }, () => tape.within('group', drawStep)));
    });
  });
}
