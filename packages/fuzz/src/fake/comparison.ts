import { messageOf, type TestScope } from '@kit/core';
import { snapshot } from '@kit/core/value';
import { CannotRun, Finding } from '../engine/target.js';
import { show } from '../values/show.js';
import { showEnding, type Evidence } from './evidence.js';
import { endAlike, leftAlike, observe, type Normalize, type Observation } from './observe.js';
import { showCalls, type Call } from './sequence.js';

type Factory = (t: TestScope) => unknown;

async function make(side: string, factory: Factory, t: TestScope): Promise<object> {
  let subject: unknown;
  try {
    subject = await factory(t);
  } catch (cause) {
    throw new CannotRun(`${side}() failed: ${messageOf(cause)}`, { cause });
  }
  if (Object(subject) === subject) return subject as object;
  throw new CannotRun(`${side}() must give an object, but gave ${show(subject)}.`);
}

function disagreement(kind: string, calls: Call[], real: string, fake: string): Finding {
  return new Finding(
    `${calls.at(-1)!.method} ${kind}`,
    `The fake and the real one disagree on the last of these calls:\n${showCalls(calls)}\n` +
      `The real one ${real}\nThe fake ${fake}`,
  );
}

function changedArguments(calls: Call[], at: number, real: unknown[], fake: unknown[]): Finding {
  const whose = at === calls.length - 1 ? 'its arguments' : `the arguments of call ${at + 1}`;
  return disagreement(
    'arguments',
    calls,
    `left ${whose} as ${show(real)}`,
    `left them as ${show(fake)}`,
  );
}

/** Runs sequences on both sides. */
export class Comparison {
  constructor(
    private readonly makeFake: Factory,
    private readonly makeReal: Factory,
    private readonly normalize: Normalize,
    private readonly evidence: Evidence,
  ) {}

  async check(calls: Call[], t: TestScope): Promise<void> {
    const { normalize } = this;
    const [fake, real] = [
      await make('fake', this.makeFake, t),
      await make('real', this.makeReal, t),
    ];
    if (fake === real) throw new CannotRun('fake() and real() gave the same object.');
    const [expected, actual]: [Observation[], Observation[]] = [[], []];
    for (const [at, call] of calls.entries()) {
      const onReal = (expected[at] = await observe('real', real, call, normalize));
      // Both sides get the same instances of classes, so those are noted before the fake has them.
      const left = snapshot(onReal.handed);
      const onFake = (actual[at] = await observe('fake', fake, call, normalize));
      if (!endAlike(onReal, onFake)) {
        const kind = `${onReal.how} ${onFake.how}`;
        throw disagreement(kind, calls.slice(0, at + 1), showEnding(onReal), showEnding(onFake));
      }
      if (!leftAlike(left, snapshot(onFake.handed), normalize))
        throw changedArguments(calls.slice(0, at + 1), at, left, onFake.handed);
      this.evidence.add(call, onReal);
    }
    // A side that stores an argument, and not a copy, changes it in a later call.
    for (const [at, { handed }] of expected.entries()) {
      if (!leftAlike(handed, actual[at]!.handed, normalize))
        throw changedArguments(calls, at, handed, actual[at]!.handed);
    }
    for (const method of this.evidence.silent) {
      const isLinked =
        (await this.#matters(method, calls, actual, t)) ||
        (await this.#depends(method, calls, actual, t));
      if (isLinked) this.evidence.addLink(method);
    }
  }

  /** Whether the other calls end differently without this method. The fake is the cheaper to ask. */
  async #matters(
    method: string,
    calls: Call[],
    endings: Observation[],
    t: TestScope,
  ): Promise<boolean> {
    if (!calls.some((call) => call.method === method)) return false;
    const fake = await make('fake', this.makeFake, t);
    for (const [at, call] of calls.entries()) {
      if (call.method === method) continue;
      if (!endAlike(await observe('fake', fake, call, this.normalize), endings[at]!)) return true;
    }
    return false;
  }

  /** Whether a call of this method ends differently without the calls before it. */
  async #depends(
    method: string,
    calls: Call[],
    endings: Observation[],
    t: TestScope,
  ): Promise<boolean> {
    for (const [at, call] of calls.entries()) {
      if (call.method !== method || at === 0) continue;
      const fake = await make('fake', this.makeFake, t);
      if (!endAlike(await observe('fake', fake, call, this.normalize), endings[at]!)) return true;
    }
    return false;
  }
}
