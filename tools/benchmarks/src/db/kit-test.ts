import { database, type Database, type DatabaseOptions } from '@kit/db';
import { asTest } from '../scope.js';

/** All that Kit does for one test, around `body`. */
export function kitTest(
  options: DatabaseOptions,
  body: (db: Database) => Promise<unknown>,
): Promise<void> {
  return asTest(async (t) => body(await database(t, options)));
}
