import { expect } from 'vitest';
import { borrow, directUrl, value } from './harness.js';

/** The result of a call, or the SQLSTATE (or else the text) of its error. */
export async function outcome(work: PromiseLike<unknown>) {
  try {
    return await work;
  } catch (error: any) {
    return `failed: ${error.cause?.code ?? error.code ?? error.message}`;
  }
}

/** Runs a program straight on a clone, and through the proxy in each mode. Gives the common result. */
export async function inEveryMode<Result>(program: (url: string) => Promise<Result>) {
  const clone = await borrow({ isolation: 'clone' });
  const expected = await program(directUrl(clone.db.url)).finally(async () => {
    // A pool reports its end before its connections are gone, and would throw at the drop's FATAL.
    const connections =
      "select count(*)::int from pg_stat_activity where datname = current_database() and backend_type = 'client backend'";
    await expect.poll(() => value(clone.db, connections), { interval: 5, timeout: 30_000 }).toBe(1);
    await clone.end();
  });
  for (const isolation of ['rollback', 'reset', 'clone'] as const) {
    const { db, end } = await borrow({ isolation });
    expect(await program(db.url).finally(end), isolation).toEqual(expected);
  }
  return expected;
}

/** What each library is asked to do, through its own pool and transaction API. */
export interface Library {
  add(name: string): Promise<unknown>;
  names(): Promise<string[]>;
  transaction(work: (inner: Library) => Promise<unknown>): Promise<unknown>;
}

export async function story(db: Library) {
  await db.add('a');
  const duplicate = await outcome(db.add('a'));
  await db.transaction(async (tx) => {
    await tx.add('b');
    await outcome(tx.transaction((nested) => nested.add('lost').then(() => nested.add('a'))));
    await tx.add('c');
  });
  const thrown = await outcome(
    db.transaction((tx) => tx.add('lost').then(() => Promise.reject(new Error('undo')))),
  );
  await Promise.all(['d', 'e', 'f', 'g'].map((name) => db.add(name)));
  return { duplicate, thrown, names: (await db.names()).sort().join('') };
}

export const STORY = { duplicate: 'failed: 23505', thrown: 'failed: undo', names: 'abcdefg' };
