import type { Cluster } from './cluster.js';

/** Makes and drops the copies of the template that test files get. */
export class Copies {
  readonly #cluster: Cluster;
  readonly #template: string;
  readonly #chores = new Set<Promise<unknown>>();
  #isClosed = false;

  constructor(cluster: Cluster, template: string) {
    this.#cluster = cluster;
    this.#template = template;
  }

  urlOf(name: string): string {
    return this.#cluster.urlOf(name);
  }

  make(): Promise<string> {
    return this.#track(this.#cluster.copy(this.#template));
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

  #track<Result>(chore: Promise<Result>): Promise<Result> {
    const done = (): boolean => this.#chores.delete(chore);
    this.#chores.add(chore);
    chore.then(done, done);
    return chore;
  }
}
