import type { Guest } from '../proxy/guest.js';
import type { BackendSource } from '../proxy/line.js';
import type { Settings } from '../wire/connect.js';

/** What a connection that has a real session is given. `url` leads to the database that it asked for. */
export type SourceOf = (url: string) => BackendSource;

/** The application's database while a test file runs: one URL, whose connections outlive tests. */
export interface Residence {
  /** Makes the database if it is not there yet, and gives its name. `login` is of a guest who may have a session that was opened ahead. */
  database(login?: Settings): Promise<string>;
  serve(guest: Guest, sourceOf: SourceOf): Promise<void>;
  startFile(): Promise<void>;
  /** These two are called only with `per: 'test'`. */
  startTest(): Promise<void>;
  undoTest(reason: string): Promise<void>;
  endFile(reason: string): Promise<void>;
  setTime?(ms: number): Promise<void>;
  /** Closes the clients' connections. */
  hangUp(): void;
  /** Resolves when the database may go without disturbing a client that is still at work. */
  emptied(): Promise<void>;
  /** Gives the database up. With `keep` its data lasts, under the name that this resolves to. */
  end(reason: string, keep: boolean): Promise<string | undefined>;
}
