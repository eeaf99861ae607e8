import { AsyncLocalStorage } from 'node:async_hooks';
import { DatabaseError } from '../errors.js';
import { committed, type Layer } from './layer.js';
import { link } from './links.js';
import { Blocked, Statement } from './statement.js';
import type { Table } from './table.js';
import { Transaction } from './transaction.js';

/** A stack holds ten frames by default, and a fake's own would crowd out the caller's line. */
const OWN_FRAMES = 50;

// The async context plays the part of a connection: it tells a transaction's calls from all others.
const context = new AsyncLocalStorage<Transaction>();

/** Work that outlives its transaction carries on outside it, as it would on a released client. */
export function currentTransaction(): Transaction | undefined {
  let transaction = context.getStore();
  while (transaction?.state === 'ended') transaction = transaction.parent;
  return transaction;
}

export async function runTransaction<R>(
  tables: readonly Table[],
  work: () => R,
): Promise<Awaited<R>> {
  const parent = currentTransaction();
  parent?.checkUsable();
  const transaction = new Transaction(parent, tables);
  try {
    const result = await context.run(transaction, work);
    transaction.checkUsable();
    const { deferred } = transaction;
    if (parent !== undefined) for (const check of deferred) parent.deferred.push(check);
    else if (deferred.length > 0) {
      await context.run(transaction, () =>
        new Call(tables[0]!).write((statement) =>
          deferred.forEach((check) => statement.check(check)),
        ),
      );
    }
    transaction.merge();
    return result;
  } finally {
    transaction.end();
  }
}

/** One call to a repository, inside the caller's transaction if that covers the table. */
export class Call {
  readonly #around = currentTransaction();
  readonly #transaction: Transaction | undefined;

  constructor(table: Table) {
    if (table.unlinked.length > 0) link(table, true);
    this.#transaction = this.#around?.tables.has(table) ? this.#around : undefined;
  }

  /** Reading never waits. */
  read<R>(query: (view: Layer) => R): R {
    this.#transaction?.checkUsable();
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = limit + OWN_FRAMES;
    try {
      return query(this.#transaction ?? committed);
    } catch (error) {
      throw this.#failed(error);
    } finally {
      Error.stackTraceLimit = limit;
    }
  }

  /** Runs `attempt` at once, and again after each transaction that it had to wait for. */
  async write<R>(attempt: (statement: Statement) => R): Promise<R> {
    for (;;) {
      try {
        return this.read(() => {
          const statement = new Statement(this.#transaction);
          const result = attempt(statement);
          statement.finish();
          return result;
        });
      } catch (error) {
        if (!(error instanceof Blocked)) throw error;
        await this.#waitFor(error.holder);
      }
    }
  }

  async #waitFor(holder: Transaction): Promise<void> {
    try {
      await (this.#around?.waitFor(holder) ?? holder.ended);
    } catch (error) {
      throw this.#failed(error);
    }
  }

  #failed(error: unknown): unknown {
    if (error instanceof DatabaseError && this.#transaction) this.#transaction.failure ??= error;
    return error;
  }
}
