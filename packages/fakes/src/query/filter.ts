import { isPlain, print } from '@kit/core/value';
import type { Table } from '../store/table.js';
import { cell, release, type Row } from '../values/copy.js';
import { entriesOf } from './entries.js';
import { negate, operatorTest, type Truth } from './operators.js';

type Test = (row: Row) => Truth;

const MAX_DEPTH = 100;

/** `decisive` is false for AND and true for OR. */
function join(tests: readonly Test[], decisive: boolean): Test {
  if (tests.length === 1) return tests[0]!;
  return (row) => {
    let result: Truth = !decisive;
    for (const test of tests) {
      const truth = test(row);
      if (truth === decisive) return decisive;
      if (truth === null) result = null;
    }
    return result;
  };
}

function predicateTest(predicate: (row: Row) => unknown): Test {
  return (row) => {
    const verdict = predicate(release(row));
    if (typeof verdict === 'boolean') return verdict;
    if (verdict instanceof Promise) verdict.catch(() => {});
    throw new TypeError(`A predicate must return true or false, but returned ${print(verdict)}.`);
  };
}

function operatorsOf(column: string, condition: unknown): [string, unknown][] {
  if (Array.isArray(condition)) {
    throw new TypeError(
      `The filter on "${column}" is an array. Write { in: array } or { eq: array }.`,
    );
  }
  if (!isPlain(condition)) return [condition === null ? ['isNull', true] : ['eq', condition]];
  const operators = entriesOf(`The filter on "${column}"`, condition);
  if (operators.length > 0) return operators;
  throw new TypeError(
    `The filter on "${column}" is {}. Give it an operator, or leave the column out.`,
  );
}

/** A filter, checked in full before it meets a row, so that a mistake shows on an empty table too. */
export class Where {
  /** Values that every matching row has. An index may cover them. */
  readonly pinned = Object.create(null) as Record<string, unknown>;
  readonly #table: Table;
  readonly #test: Test;

  constructor(table: Table, filter: unknown) {
    this.#table = table;
    this.#test = this.#compile(filter, 0);
  }

  matches(row: Row): boolean {
    return this.#test(row) === true;
  }

  #compile(filter: unknown, depth: number): Test {
    if (typeof filter === 'function') return predicateTest(filter as (row: Row) => unknown);
    if (!isPlain(filter)) {
      throw new TypeError(
        `A filter is an object of columns or a predicate, but got ${print(filter)}. To match every row, write {}.`,
      );
    }
    if (depth > MAX_DEPTH) throw new RangeError(`A filter can nest ${MAX_DEPTH} levels at most.`);
    const tests = entriesOf('A filter', filter).map(([key, part]) => this.#part(key, part, depth));
    return join(tests, false);
  }

  #part(key: string, part: unknown, depth: number): Test {
    if (key === 'not') {
      const test = this.#compile(part, depth + 1);
      return (row) => negate(test(row));
    }
    if (key === 'and' || key === 'or') {
      if (!Array.isArray(part)) {
        throw new TypeError(`"${key}" needs an array of filters, but got ${print(part)}.`);
      }
      return join(
        Array.from(part, (filter) => this.#compile(filter, depth + 1)),
        key === 'or',
      );
    }
    const { columns } = this.#table;
    const operand = (value: unknown): unknown => columns.operand(key, value);
    const tests = operatorsOf(key, part).map(([name, given]): Test => {
      const test = operatorTest(name, given, { column: key, operand, columns });
      if (name === 'eq' && depth === 0) this.pinned[key] = operand(given);
      return (row) => test(cell(row, key));
    });
    return join(tests, false);
  }
}
