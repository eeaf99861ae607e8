import { keysOf, namedFields } from '@kit/core/value';

/** The parts of an object in a query. None is passed over, as an operator of Sequelize's would be. */
export function entriesOf(what: string, part: object): [string, unknown][] {
  const entries = Object.entries(part);
  if (keysOf(part, 'plain').length === entries.length) return entries;
  const refuse = (problem: string): never => {
    throw new TypeError(
      `${what} ${problem}. Write columns and operators by their names, as in { age: { gt: 1 } }.`,
    );
  };
  return namedFields(part, refuse, 'plain');
}
