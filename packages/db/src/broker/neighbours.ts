import pg from 'pg';
import type { Cluster } from '../cluster/cluster.js';
import { MAINTENANCE, readName } from '../cluster/names.js';
import type { Journal } from '../proxy/journal.js';
import type { BackendSource } from '../proxy/line.js';
import { connectBackend } from '../wire/connect.js';
import { typeOf } from '../wire/frames.js';

const TAGS = ['CREATE DATABASE\0', 'ALTER DATABASE\0'];

function refusal(code: string, text: string, journal: Journal): Error {
  journal.problem(text);
  return Object.assign(new Error(text), { code });
}

/**
 * The server's other databases, as the application sees them. It may make and use its own, which
 * last until the run ends. It may not touch Kit's, nor those that an external server had before.
 */
export class Neighbours {
  readonly #cluster: Cluster;
  readonly #strangers: ReadonlySet<string>;
  readonly #made = new Set<string>();
  #standIn: Promise<string> | undefined;

  constructor(cluster: Cluster, strangers: readonly string[]) {
    this.#cluster = cluster;
    this.#strangers = new Set(strangers);
  }

  wasMade(database: string): boolean {
    return this.#made.has(database);
  }

  /** An external server's `postgres` database may hold someone's data, so an empty one stands in. */
  async urlOf(database: string, journal: Journal): Promise<string> {
    if (MAINTENANCE.includes(database) && this.#strangers.has(database))
      return this.#cluster.urlOf(await (this.#standIn ??= this.#cluster.copy('template0')));
    if (!this.#isForeign(database)) return this.#cluster.urlOf(database);
    const text =
      `Kit refused a connection to the database "${database}", which is not this test file's, and which its tests did not make. ` +
      "If the application takes that name from a variable, add it to the `env` option: { DB_NAME: 'database' }.";
    throw refusal('3D000', text, journal);
  }

  /** Plain backends on `url`, whose statements about whole databases are watched. */
  sourceOf(url: string, own: string, journal: Journal): BackendSource {
    let making: string | undefined;
    return {
      connect: (settings) => connectBackend(url, settings),
      giveBack: async (backend) => backend.close(),
      observe: (_backend, statements) => {
        for (const { database: { changes, makes } = {} } of statements) {
          if (makes !== undefined || changes !== undefined) making = makes;
          if (changes === undefined || changes === own || !this.#isForeign(changes)) continue;
          const text =
            `Kit refused to drop or alter the database "${changes}", which the tests of this run did not make. ` +
            'If it is left over from other tests, drop it yourself.';
          throw refusal('42501', text, journal);
        }
      },
      overhear: (_backend, answer) => {
        if (making === undefined || typeOf(answer) !== 'C') return false;
        if (TAGS.includes(answer.toString('latin1', 5)) && making !== own) this.#adopt(making);
        making = undefined;
        return false;
      },
    };
  }

  /** Kit's own servers go away whole, so only an external one needs this. */
  async dropAll(): Promise<void> {
    if (this.#strangers.size === 0) return;
    for (const name of this.#made) await this.#cluster.drop(name).catch(() => undefined);
  }

  #isForeign(database: string): boolean {
    return this.#strangers.has(database) || readName(database) !== undefined;
  }

  #adopt(database: string): void {
    this.#made.add(database);
    if (this.#strangers.size === 0) return;
    // If this run dies, the comment tells a later one to drop the database.
    const comment = `comment on database ${pg.escapeIdentifier(database)} is '${this.#cluster.mark}'`;
    this.#cluster.query(comment).catch(() => undefined);
  }
}
