import { show } from '../values/show.js';
import type { Ending, Observation } from './observe.js';
import type { Call } from './sequence.js';

interface Seen {
  hasArguments: boolean;
  hasGiven: boolean;
  hasFailed: boolean;
  /** It gave something, or a later call showed what it did. */
  hasTold: boolean;
  isErased: boolean;
  last?: Ending;
}

export function showEnding({ how, value }: Ending): string {
  return `${how === 'rejected' ? 'rejected with' : how} ${show(value)}`;
}

/** What a search gives when it finds nothing: `null`, `false`, `[]`, `{ rows: [], total: 0 }`. */
function isEmpty(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return !value;
  if (value instanceof Map || value instanceof Set) return value.size === 0;
  if (Array.isArray(value)) return value.length === 0;
  return Object.getPrototypeOf(value) === Object.prototype && Object.values(value).every(isEmpty);
}

/** Two sides that only ever throw, or never find anything, agree and prove nothing. */
export class Evidence {
  readonly #methods: Map<string, Seen>;
  #isClosed = false;

  constructor(methods: string[]) {
    const unseen = {
      hasArguments: false,
      hasGiven: false,
      hasFailed: false,
      hasTold: false,
      isErased: false,
    };
    this.#methods = new Map(methods.map((method) => [method, { ...unseen }]));
  }

  add({ method, args }: Call, observation: Observation): void {
    // A saved failure may call a method that is no longer listed.
    const seen = this.#methods.get(method);
    if (seen === undefined || this.#isClosed) return;
    const { how, value, raw } = (seen.last = observation);
    seen.hasArguments ||= args.length > 0;
    seen.hasFailed ||= how !== 'gave';
    seen.hasGiven ||= how === 'gave';
    seen.hasTold ||= how === 'gave' && !isEmpty(value);
    seen.isErased ||= how === 'gave' && Boolean(raw) && !value;
  }

  /** Methods that have given nothing so far. A write is one, until a read is seen to depend on it. */
  get silent(): string[] {
    if (this.#isClosed) return [];
    return [...this.#methods].flatMap(([method, { hasGiven, hasFailed, hasTold }]) =>
      hasGiven && !hasFailed && !hasTold ? [method] : [],
    );
  }

  addEffect(method: string): void {
    this.#methods.get(method)!.hasTold = true;
  }

  check(): void {
    const { silent } = this;
    this.#isClosed = true;
    const problems: string[] = [];
    for (const [method, { hasArguments, hasGiven, isErased, last }] of this.#methods) {
      if (last === undefined) {
        problems.push(
          `No sequence called ${method}. Raise runs or maxCalls, or the test's timeout.`,
        );
      } else if (!hasGiven) {
        problems.push(
          `Every call of ${method} threw, on both sides; the last ${showEnding(last)}. ` +
            `Give calls.${method} arguments that can succeed, or raise runs.`,
        );
      } else if (silent.includes(method)) {
        const what = `Every call of ${method} ${showEnding(last)} or the like, on both sides, and no other call depended on it.`;
        if (isErased) problems.push(`${what} Have normalize keep its result.`);
        // Such as close(): it has nothing to look up, and may well have nothing to show.
        else if (!hasArguments && last.value === undefined)
          console.warn(`Kit: ${what} It was not tested.`);
        else {
          problems.push(
            `${what} If it reads, draw its keys from a few values that the writes use too. If it writes, add a method to calls that reads what it wrote.`,
          );
        }
      }
    }
    if (problems.length > 0) throw new Error(problems.join('\n'));
  }
}
