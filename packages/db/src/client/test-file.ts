import { readFileSync } from 'node:fs';
import type { CallSite } from '@kit/core';
import { newDoorUrl, type Outcome } from '../broker/protocol.js';
import type { Guard } from '../environment/guard.js';
import { assignVariables, variablesOf, type Environment } from '../environment/variables.js';
import type { FileMode, PostgresSetup } from '../setup/handover.js';
import { BrokerClient } from './broker-client.js';
import { chosenIn } from './first-line.js';
import { whileConnectionsClose } from './quiet-close.js';
import { report } from './report.js';

interface Orders {
  path: string;
  setup: PostgresSetup;
  mode: FileMode;
  guard: Guard;
  /** Where the application and its child processes read their variables. */
  environments(): Environment[];
  /** The file before it in this process, whose modules and pools may live on. */
  previous?: TestFile;
}

/** A second database, and the call that took it. */
interface Apart {
  isolation: string;
  site: CallSite;
}

interface RunningTest {
  /** The count of the application's statements when it began. */
  count: number;
  apart?: Apart;
}

const CONCURRENT =
  "With per: 'test', Kit cannot isolate concurrent tests: they share one DATABASE_URL, so it cannot " +
  'tell whose query is whose. Drop .concurrent, or put "// @kit-db per=file" on the first line of ' +
  'the file and give each test its own URL with database(t).';

function twoDatabases({ isolation }: Apart, { per }: FileMode): string {
  const remedy =
    per === 'test'
      ? 'To get the application\'s, call database(t) without options. To change its isolation, put "// @kit-db isolation=reset" or "isolation=rollback" on the first line of the file.'
      : "To get the application's, put `const suite = suiteScope();` (from '@kit/core/suite') at the top of the file, and call database(suite).";
  return `This test used two databases: its own under '${isolation}', and the one behind DATABASE_URL.\n${remedy}`;
}

/** The application's database while one test file runs. It knows no runner: each one's adapter calls it. */
export class TestFile {
  readonly mode: FileMode;
  url: string;
  /** Other databases that are held for a whole suite. */
  readonly apart = new Map<object, Apart>();
  readonly #orders: Omit<Orders, 'previous'>;
  readonly broker: BrokerClient;
  readonly #door: string;
  readonly #previousDoor: string | undefined;
  readonly #running = new Map<object, RunningTest>();
  #hasFailure = false;
  #hasEnded = false;

  /** Sets the variables at once, so that a runner need not wait before it loads the application. */
  constructor({ previous, ...orders }: Orders) {
    const { path, setup, mode } = (this.#orders = orders);
    if (setup.failure !== undefined) throw new Error(setup.failure);
    this.mode = { ...mode, ...chosenIn(readFileSync(path, 'utf8'), path) };
    const before = previous?.isOf(setup) ? previous : undefined;
    // One shared session can serve the next file too, with no connection closed.
    const goesOn = before?.mode.isolation === 'rollback' && this.mode.isolation === 'rollback';
    this.broker = before?.broker ?? BrokerClient.to(setup.address);
    this.url = goesOn ? before.url : newDoorUrl(setup.entrance, this.mode.isolation);
    this.#door = new URL(this.url).password;
    this.#previousDoor = before && new URL(before.url).password;
    orders.guard.exemptProxy(setup.entrance.port);
    orders.guard.follow(() => orders.environments()[0] ?? {});
    this.#setVariables();
  }

  isOf({ address }: PostgresSetup): boolean {
    return this.#orders.setup.address.token === address.token;
  }

  async start(): Promise<void> {
    const input = { door: this.#door, previous: this.#previousDoor, per: this.mode.per };
    const ask = (): Promise<string> => this.broker.call('startFile', input);
    const database = await (input.previous === undefined ? ask() : whileConnectionsClose(ask));
    const url = Object.assign(new URL(this.url), { pathname: `/${database}` }).href;
    if (url === this.url) return;
    this.#orders.guard.follow(() => this.#orders.environments()[0] ?? {});
    this.url = url;
    this.#setVariables();
  }

  /** Called when the set-up files and the test file have been loaded. */
  loaded(): void {
    this.#orders.guard.settle();
  }

  /** `test` is any object that stands for this attempt. */
  async startTest(test: object, isConcurrent: boolean): Promise<void> {
    if (isConcurrent && this.mode.per === 'test') throw new Error(CONCURRENT);
    this.#running.set(test, { count: await this.broker.call('startTest', { door: this.#door }) });
  }

  setTime(ms: number): Promise<void> {
    return this.broker.call('setTime', { door: this.#door, ms });
  }

  isRunning(test: object): boolean {
    return this.#running.has(test);
  }

  /** Notes that a test has taken a database of its own. */
  takeApart(test: object, apart: Apart): void {
    const running = this.#running.get(test);
    if (running !== undefined) running.apart = apart;
  }

  /** Throws if Kit could not be faithful to the test. */
  async endTest(test: object, name: string, hasFailed: boolean): Promise<void> {
    const running = this.#running.get(test);
    if (running === undefined) return;
    this.#running.delete(test);
    const outcome = await this.#whileUndoing(() =>
      this.broker.call('endTest', { door: this.#door, test: name, hasFailed }),
    );
    const apart = running.apart ?? [...this.apart.values()][0];
    const second = outcome.count > running.count ? apart : undefined;
    if (second !== undefined) outcome.problems.push(twoDatabases(second, this.mode));
    if (hasFailed && process.env.KIT_KEEP === '1' && !this.#canKeep) {
      outcome.notes.push(
        'KIT_KEEP keeps the data of a whole file only. Put "// @kit-db isolation=reset per=file" on its first line.',
      );
    }
    this.#hasFailure ||= hasFailed || outcome.problems.length > 0;
    this.#report(name, outcome, second?.site);
  }

  /** `isLast` says that no module of this file will be used again. */
  async end(isLast: boolean): Promise<void> {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    const keep = this.#hasFailure && this.#canKeep && process.env.KIT_KEEP === '1';
    const outcome = await this.#whileUndoing(() =>
      this.broker.call('endFile', { door: this.#door, keep, isLast }),
    );
    this.#report("the file's hooks", outcome);
  }

  get #canKeep(): boolean {
    return this.mode.isolation === 'reset' && this.mode.per === 'file';
  }

  #whileUndoing(work: () => Promise<Outcome>): Promise<Outcome> {
    return this.#canKeep ? work() : whileConnectionsClose(work);
  }

  #report(test: string, outcome: Outcome, site?: CallSite): void {
    const { guard, setup, path } = this.#orders;
    outcome.problems.push(...guard.takeRefusals());
    report({ test, file: path }, outcome, setup.serverUrl, site);
  }

  #setVariables(): void {
    const variables = variablesOf(this.url, this.#orders.setup.rules.map);
    for (const environment of this.#orders.environments()) assignVariables(environment, variables);
  }
}
