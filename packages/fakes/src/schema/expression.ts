import { print } from '@kit/core/value';
import { release, type Row } from '../values/copy.js';

export type RowFunction = (row: Row) => unknown;

/**
 * Runs a user's stand-in for an SQL expression, on a copy of the row in which a column that was left
 * out is null. Where the function trips over a null, the result is null, as `lower(null)` is.
 */
export function evaluate(expression: RowFunction, row: Row): unknown {
  let metNull = false;
  const view = new Proxy(release(row), {
    get(copy, column) {
      const value = typeof column === 'string' && Object.hasOwn(copy, column) ? copy[column] : null;
      metNull ||= value === null;
      return value;
    },
  });
  try {
    return expression(view);
  } catch (error) {
    const { message } = Object(error) as Partial<Error>;
    if (metNull && /^Cannot read properties of null/.test(String(message))) return null;
    throw error;
  }
}

/** True, false, or SQL's unknown. `what` names the function in an error. */
export function truthOf(what: string, condition: RowFunction, row: Row): boolean | null {
  const verdict = evaluate(condition, row);
  if (typeof verdict === 'boolean' || verdict === null) return verdict;
  if (verdict instanceof Promise) verdict.catch(() => {});
  throw new TypeError(`${what} must return true, false or null, but returned ${print(verdict)}.`);
}
