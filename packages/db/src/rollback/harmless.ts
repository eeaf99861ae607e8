import type { Statement } from '../sql/statement.js';
import type { Catalog } from './catalog.js';

/** Postgres's own functions that reach the application's data by a name in a string, or by an oid. */
const REACHES_DATA =
  /^(lo_\w+|lo(read|write)|\w+_to_xml\w*|nextval|setval|ts_stat|ts_rewrite)\($|^(insert|update|delete|lock) /;
const TOUCH_NOTHING = ['begin', 'commit', 'rollback', 'set-transaction', 'show-mode', 'reset'];

/**
 * Whether a statement means the same inside another connection's transaction: it neither sees nor
 * changes any data. Such are BEGIN, SET, and what drivers ask when they connect.
 */
export function isHarmless(statement: Statement, { names, routines }: Catalog): boolean {
  if (statement.action !== undefined) return TOUCH_NOTHING.includes(statement.action.kind);
  if (statement.isAboutSettings) return true;
  if (!statement.isPlain) return false;
  const { effects, words } = routines.reachOf(statement);
  return (
    effects.flags.size === 0 &&
    ![...words].some((word) => names.has(word) || REACHES_DATA.test(word))
  );
}
