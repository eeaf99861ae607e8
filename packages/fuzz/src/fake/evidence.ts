import { show } from '../values/show.js';
import type { Ending, Observation } from './observe.js';
import type { Call } from './sequence.js';

interface Seen {
  hasArguments: boolean;
  hasFailed: boolean;
  /** It gave something, other calls depended on it, or it depended on them. */
  hasTold: boolean;
  isErased: boolean;
  last?: Ending;
  /** The last call that did not throw. */
  given?: Ending;
}

export function showEnding({ how, value }: Ending): string {
  return `${how === 'rejected' ? 'rejected with' : how} ${show(value)}`;
}

/** What a search gives when it finds nothing: `null`, `false`, -1, `[]`, `{ rows: [], page: 1 }`. */
function isEmpty(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return !value || value === -1;
  if (value instanceof Map || value instanceof Set) return value.size === 0;
  if (Array.isArray(value)) return value.length === 0;
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  const fields = Object.values(value);
  const isPage = fields.some(Array.isArray);
  return fields.every((field) => isEmpty(field) || (isPage && typeof field === 'number'));
}

/** Two sides that only ever throw, or never find anything, agree and prove nothing. */
export class Evidence {
  readonly #methods: Map<string, Seen>;
  #isClosed = false;

  constructor(methods: string[]) {
    const unseen = {
      hasArguments: false,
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
    if (how === 'gave') seen.given = observation;
    seen.hasTold ||= how === 'gave' && !isEmpty(value);
    seen.isErased ||= how === 'gave' && Boolean(raw) && !value;
  }

  /** Methods that have given nothing so far. A write is one, until it is seen to matter to a call. */
  get silent(): string[] {
    if (this.#isClosed) return [];
    return [...this.#methods].flatMap(([method, { given, hasTold }]) =>
      given && !hasTold ? [method] : [],
    );
  }

  addLink(method: string): void {
    this.#methods.get(method)!.hasTold = true;
  }

  check(): void {
    const { silent } = this;
    this.#isClosed = true;
    const problems: string[] = [];
    for (const [method, { hasArguments, hasFailed, given, isErased, last }] of this.#methods) {
      if (last === undefined) {
        problems.push(
          `No sequence called ${method}. Raise runs or maxCalls, or the test's timeout.`,
        );
      } else if (given === undefined) {
        problems.push(
          `Every call of ${method} threw, on both sides; the last ${showEnding(last)}. ` +
            `Give calls.${method} arguments that can succeed, or raise runs.`,
        );
      } else if (silent.includes(method)) {
        const orThrew = hasFailed ? ', or threw whatever came before' : '';
        const what = `Every call of ${method} ${showEnding(given)} or the like${orThrew}, on both sides, and no other call depended on it.`;
        if (isErased) problems.push(`${what} Have normalize keep its result.`);
        // Such as close(): it has nothing to look up, and may well have nothing to show.
        else if (!hasArguments && given.value === undefined)
          console.warn(`Kit: ${what} It was not tested.`);
        else {
          problems.push(
            `${what} If it reads, draw its keys from a few values that the writes use too. If it writes, add a method to calls that reads what it wrote.` +
              (hasFailed ? ' If it only checks its arguments, compare the two with fuzz().' : ''),
          );
        }
      }
    }
    if (problems.length > 0) throw new Error(problems.join('\n'));
  }
}
