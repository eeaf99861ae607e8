import { nearest } from '@kit/core';
import { print } from '@kit/core/value';
import type { Columns } from '../store/columns.js';
import { keyOf } from '../values/compare.js';
import { like } from './like.js';

/** SQL has three truth values. Null is "unknown": it does not match, and neither does its negation. */
export type Truth = boolean | null;
type Test = (value: unknown) => Truth;

interface Use {
  column: string;
  columns: Columns;
  /** Copies an operand, and refuses one that the column cannot be compared with. */
  operand: (value: unknown) => unknown;
}

type Operator = (given: unknown, use: Use) => Test;

export const negate = (truth: Truth): Truth => (truth === null ? null : !truth);

function wrongOperand(name: string, wanted: string, given: unknown, { column }: Use): TypeError {
  return new TypeError(`"${name}" on "${column}" needs ${wanted}, but got ${print(given)}.`);
}

const isIn: Operator = (given, use) => {
  if (!Array.isArray(given)) throw wrongOperand('in', 'an array', given, use);
  const values = Array.from(given, use.operand);
  const keys = new Set(values.map(keyOf));
  const otherwise = values.includes(null) ? null : false;
  if (values.length === 0) return () => false;
  return (value) => (value === null ? null : keys.has(keyOf(value)) || otherwise);
};

function not(operator: Operator): Operator {
  return (given, use) => {
    const test = operator(given, use);
    return (value) => negate(test(value));
  };
}

function ordering(holds: (order: number) => boolean): Operator {
  return (given, { column, operand, columns }) => {
    const bound = operand(given);
    return (value) =>
      value === null || bound === null ? null : holds(columns.order(column, value, bound));
  };
}

function pattern(name: string, fold: (text: string) => string): Operator {
  return (given, use) => {
    const text = use.operand(given);
    if (typeof text !== 'string') throw wrongOperand(name, 'a string', given, use);
    const test = like(fold(text));
    return (value) => (typeof value === 'string' ? test(fold(value)) : null);
  };
}

const equals: Operator = (given, use) => isIn([given], use);

const OPERATORS: Record<string, Operator> = {
  eq: equals,
  ne: not(equals),
  in: isIn,
  notIn: not(isIn),
  gt: ordering((order) => order > 0),
  gte: ordering((order) => order >= 0),
  lt: ordering((order) => order < 0),
  lte: ordering((order) => order <= 0),
  like: pattern('like', (text) => text),
  ilike: pattern('ilike', (text) => text.toLowerCase()),
  isNull(given, use) {
    if (typeof given !== 'boolean') throw wrongOperand('isNull', 'true or false', given, use);
    return (value) => (value === null) === given;
  },
};

export function operatorTest(name: string, given: unknown, use: Use): Test {
  if (Object.hasOwn(OPERATORS, name)) return OPERATORS[name]!(given, use);
  const known = Object.keys(OPERATORS);
  throw new TypeError(
    `There is no operator "${name}" (on "${use.column}"); there are ${known.join(', ')}. ` +
      `Did you mean "${nearest(name, known)}"? To compare with an object, write { eq: object }.`,
  );
}
