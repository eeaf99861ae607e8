import pg from 'pg';
import type { Sink } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import { noticeFields, WireError } from '../wire/messages.js';
import type { Catalog } from './catalog.js';
import { Refusal } from './refusal.js';
import { assign, betweenTransactions, FORGET_SETTINGS } from './settings.js';
import { RELEASE_MARK, SET_MARK, type SharedBackend } from './shared-backend.js';
import { drop, empty, type Schema } from './temporary.js';

/** What a transaction has left for its commit to deal with. */
interface Committing {
  state: { settings: Settings; schema: Schema };
  savepointNames: string[];
  hasSetConstraints: boolean;
  hasChangedSchema: boolean;
  openedLargeObjects: boolean;
  leftState: boolean;
}

/** Nothing lists the open descriptors, but Postgres hands out the lowest free ones. */
const CLOSE_LARGE_OBJECTS = `do $$ begin for descriptor in 0..255 loop
  begin perform lo_close(descriptor); exception when undefined_object then null; end;
end loop; end $$`;

/** A constraint that a deferred trigger breaks is checked after that statement, not after the trigger. */
function tooEarly(error: unknown, { deferred }: Catalog): unknown {
  const fields = error instanceof WireError ? noticeFields(error.frame) : undefined;
  const name = fields?.get('n') ?? '';
  const isDeferred = [...deferred.keys()].some(
    (each) => each.endsWith(`.${name}`) || each.endsWith(`.${pg.escapeIdentifier(name)}`),
  );
  if (!isDeferred || !fields?.get('W')?.includes('SQL statement')) return error;
  return new Refusal(
    `A deferred trigger that breaks the deferred constraint ${name}`,
    'at a commit Kit would check that too early',
  );
}

/** Does on the backend what a real commit would, if anything needs doing. Gives the schema that is left. */
export async function settleUp(
  shared: SharedBackend,
  transaction: Committing,
  owner: object,
  onNotice: Sink,
): Promise<Schema> {
  const { backend } = shared;
  const { settings, schema } = transaction.state;
  const { catalog, temporaries } = schema;
  if (catalog.ambiguous !== undefined) {
    throw new Refusal(
      `The deferred constraint ${catalog.ambiguous}`,
      'it shares its name with one that is not deferred, and Kit must set it by name',
    );
  }
  const mustFire =
    catalog.deferred.size > 0 || transaction.hasSetConstraints || transaction.hasChangedSchema;
  const resting = betweenTransactions(settings);
  if (!(
    mustFire ||
    transaction.leftState ||
    catalog.leavesState ||
    temporaries.size > 0 ||
    resting !== settings
  ))
    return schema;

  const ending = [
    // A commit first ends the open savepoints, and with them a read-only mode set inside.
    ...transaction.savepointNames
      .toReversed()
      .map((name) => `release ${pg.escapeIdentifier(name)}`),
    // Deferred triggers must still see the transaction's local settings.
    ...(mustFire ? ['set constraints all immediate'] : []),
    ...(transaction.openedLargeObjects ? [CLOSE_LARGE_OBJECTS] : []),
    ...['close all', ...FORGET_SETTINGS, RELEASE_MARK, SET_MARK],
  ];
  const goingOn = (left: Schema): string[] => [
    ...(left.catalog.deferred.size > 0
      ? [`set constraints ${[...left.catalog.deferred.keys()].join(', ')} deferred`]
      : []),
    ...[...empty(left, owner), ...assign(resting)],
  ];
  const hasDrops = [...temporaries.values()].some(({ onCommit }) => onCommit === 'drop');
  await backend
    .run(hasDrops ? ending : [...ending, ...goingOn(schema)], onNotice)
    .catch((error: unknown) => {
      throw tooEarly(error, catalog);
    });
  const left = await drop(backend, schema, ({ onCommit }) => onCommit === 'drop');
  if (hasDrops) await backend.run(goingOn(left));
  shared.settings = resting;
  return left;
}
