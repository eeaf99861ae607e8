import type { Cluster } from './cluster.js';

/** Copies of the template under names that were promised before. One is made ahead of need. */
export class Copies {
  readonly #cluster: Cluster;
  readonly #template: string;
  readonly #chores = new Set<Promise<unknown>>();
  #spare: Promise<string> | undefined;
  #isClosed = false;

  constructor(cluster: Cluster, template: string) {
    this.#cluster = cluster;
    this.#template = template;
  }

  urlOf(name: string): string {
    return this.#cluster.urlOf(name);
  }

  /** Makes the first copy before anyone asks. */
  warm(): void {
    this.#spare ??= this.#copy();
  }

  async take(name: string): Promise<void> {
    const copy = this.#spare ?? this.#copy();
    this.#spare = undefined;
    await this.#cluster.query(`alter database ${await copy} rename to ${name}`);
    if (!this.#isClosed) this.#spare ??= this.#copy();
  }

  keep(name: string): Promise<string> {
    return this.#cluster.keep(name);
  }

  /** What cannot be dropped now is swept up when the run ends. */
  discard(name: string): void {
    if (!this.#isClosed) void this.#track(this.#cluster.drop(name));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#chores);
  }

  #copy(): Promise<string> {
    return this.#track(this.#cluster.copy(this.#template));
  }

  #track<Result>(chore: Promise<Result>): Promise<Result> {
    const done = (): boolean => this.#chores.delete(chore);
    this.#chores.add(chore);
    chore.then(done, done);
    return chore;
  }
}
