import { CLOSED_BETWEEN_TESTS } from '../proxy/guest.js';
import type { Connection } from '../rollback/connection.js';
import { NO_SETTINGS, sameSettings } from '../rollback/settings.js';
import { RELEASE_MARK, SET_MARK, type SharedBackend } from '../rollback/shared-backend.js';
import type { Schema } from '../rollback/temporary.js';
import type { Settings } from '../wire/connect.js';
import { readSequences, restoreSequences, type Sequences } from './sequences.js';

/** Using a sequence locks it until the outermost transaction ends, whatever is rolled back inside. */
export const LOCKED =
  "select relation from pg_locks where pid = pg_backend_pid() and locktype = 'relation' and mode <> 'AccessShareLock'";

interface Layer {
  sequences: Sequences;
  schema: Schema;
  shift: number;
  settings: ReadonlyMap<Connection, Settings>;
  locks: Awaited<ReturnType<SharedBackend['advisoryLocks']['save']>>;
}

/** Savepoints for a file and for a test, under connections that outlive both. */
export class Layers {
  readonly #shared: SharedBackend;
  readonly #template: Sequences;
  readonly #connections: () => Connection[];
  readonly #stack: Layer[] = [];

  constructor(shared: SharedBackend, template: Sequences, connections: () => Connection[]) {
    this.#shared = shared;
    this.#template = template;
    this.#connections = connections;
  }

  push(): Promise<void> {
    const shared = this.#shared;
    return this.#inTurn(async () => {
      await shared.placeMark(NO_SETTINGS);
      const locks = await shared.advisoryLocks.save();
      const sequences = await readSequences(shared.backend, `oid in (${LOCKED})`);
      await shared.backend.run([RELEASE_MARK, 'savepoint kit_layer', SET_MARK]);
      const settings = new Map(this.#connections().map((each) => [each, each.settings]));
      this.#stack.push({
        sequences,
        schema: shared.schema,
        shift: shared.shift,
        settings,
        locks,
      });
      shared.depth++;
    });
  }

  pop(): Promise<void> {
    const shared = this.#shared;
    return this.#inTurn(async () => {
      const layer = this.#stack.pop();
      if (layer === undefined) return;
      const [, , , locked = []] = await shared.backend.run([
        'rollback to kit_layer',
        'release kit_layer',
        SET_MARK,
        LOCKED,
      ]);
      const sequences = {
        get: (oid: string) => layer.sequences.get(oid) ?? this.#template.get(oid),
      };
      const isOutermost = this.#stack.length === 0;
      // Without stand-ins, a new transaction at least gives each file a new now().
      await shared.backend.run([
        ...restoreSequences(sequences, locked.flat() as string[]),
        ...['discard sequences', ...(isOutermost ? ['rollback'] : [])],
      ]);
      shared.mark = isOutermost ? 'absent' : 'fresh';
      shared.settings = NO_SETTINGS;
      shared.schema = layer.schema;
      shared.shift = layer.shift;
      shared.depth--;
      shared.sequenceUser = undefined;
      shared.advisoryLocks.restore(layer.locks, (owner) => !(owner as Connection).hasLeft);
      for (const connection of this.#connections()) this.#restoreSettings(connection, layer);
    });
  }

  /**
   * An early SET on a new connection may be the test's, which must end here, or a pool's connect
   * hook, which must stay. Closing serves both: the pool connects again, and runs its hook again.
   */
  #restoreSettings(connection: Connection, layer: Layer): void {
    const before = layer.settings.get(connection);
    if (
      before === undefined &&
      connection.hasEarlySet &&
      !sameSettings(connection.settings, connection.initial)
    ) {
      connection.peer.close('57P01', CLOSED_BETWEEN_TESTS);
    }
    connection.settings = before ?? connection.initial;
  }

  async #inTurn(action: () => Promise<void>): Promise<void> {
    const { turns } = this.#shared;
    await turns.take({ lastSql: 'the start or end of a test', lastActive: Infinity });
    try {
      if (this.#shared.closed !== undefined) throw this.#shared.closed;
      await action();
    } finally {
      turns.pass();
    }
  }
}
