import { isUtf8 } from 'node:buffer';
import type { Frame } from '../wire/frames.js';
import { boundValues } from '../wire/messages.js';

const KEPT_STATEMENTS = 10;
const KEPT_MESSAGES = 5;

export function brief(sql: string, limit = 300): string {
  const line = sql
    .slice(0, limit * 4)
    .replace(/\s+/g, ' ')
    .trim();
  return line.length > limit ? `${line.slice(0, limit)}...` : line;
}

function showValue(value: Buffer | null): string {
  if (value === null) return 'null';
  const isText = isUtf8(value) && !value.includes(0);
  return isText ? `'${brief(value.toString('utf8', 0, 200), 40)}'` : `<${value.length} bytes>`;
}

function showValues(bind: Frame | undefined): string {
  try {
    const values = bind === undefined ? [] : boundValues(bind);
    return values.length === 0
      ? ''
      : `  -- ${brief(values.slice(0, 20).map(showValue).join(', '))}`;
  } catch {
    return '';
  }
}

/** Says how to get real sessions (`reset`), or a database whose schema may change (`clone`). */
export type Advice = (mode: 'reset' | 'clone') => string;

/** What happened on a test's connections, to be told when it ends. */
export class Journal {
  /** Each of these fails the test, even if the application caught the error. */
  readonly problems = new Set<string>();
  readonly notes = new Set<string>();
  /** It depends on how the test got its database. */
  advice: Advice;
  /** How many statements were ever recorded. */
  count = 0;
  readonly #recent: [sql: string, bind: Frame | undefined][] = [];

  constructor(advice: Advice = (mode) => `Use database(t, { isolation: '${mode}' }).`) {
    this.advice = advice;
  }

  forgetStatements(): void {
    this.#recent.length = 0;
  }

  record(sql: string, bind?: Frame): void {
    this.count++;
    if (this.#recent.push([sql, bind]) > KEPT_STATEMENTS) this.#recent.shift();
  }

  problem(text: string): void {
    if (this.problems.size < KEPT_MESSAGES) this.problems.add(text);
  }

  statements(): string[] {
    return this.#recent.map(([sql, bind]) => brief(sql) + showValues(bind));
  }

  clear(): void {
    this.problems.clear();
    this.notes.clear();
    this.forgetStatements();
  }
}
