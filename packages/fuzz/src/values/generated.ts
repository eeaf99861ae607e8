import { inspect } from 'node:util';
import { Copier, snapshot } from '@kit/core/value';
import type { Arbitrary, Value } from 'fast-check';
import type { Candidate } from './candidate.js';

export function checkArbitrary(wanted: string, given: unknown): void {
  if (typeof (given as Partial<Arbitrary<unknown>> | undefined)?.generate === 'function') return;
  throw new TypeError(
    `${wanted} an arbitrary of fast-check, such as fc.tuple(fc.string()), but got ${inspect(given, { depth: 0 })}.`,
  );
}

/** A value of an arbitrary. A run gets a copy, because smaller values share parts with this one. */
export class Generated<Input> implements Candidate<Input> {
  value: Input;

  constructor(
    private readonly arbitrary: Arbitrary<Input>,
    private readonly made: Value<Input>,
  ) {
    this.value = made.value_;
  }

  forRun(): Input {
    const { made } = this;
    if (typeof made.value_ !== 'object' && !made.hasToBeCloned) return made.value_;
    if (made.hasToBeCloned) return (this.value = made.value);
    const copier = new Copier({ sharesInstances: true });
    const input = copier.copy(made.value_) as Input;
    // The run gets the instances themselves, so their fields are noted now, for the report.
    if (copier.hasShared) this.value = snapshot(made.value_);
    return input;
  }

  *smaller(): Generator<Generated<Input>> {
    for (const made of this.arbitrary.shrink(this.made.value_, this.made.context)) {
      yield new Generated(this.arbitrary, made);
    }
  }
}
