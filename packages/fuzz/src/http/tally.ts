/** Statuses that turn a request away before the handler sees it. */
const GATES = [401, 403, 404, 405, 415, 429];

/** Counts the answers, and knows whether they prove anything. */
export class Tally {
  readonly statuses: Record<number, number> = {};
  #examplesPast = 0;
  #changed = 0;
  #changedPast = 0;

  add(status: number, isExample: boolean): void {
    this.statuses[status] = (this.statuses[status] ?? 0) + 1;
    const past = GATES.includes(status) ? 0 : 1;
    if (isExample) this.#examplesPast += past;
    else [this.#changed, this.#changedPast] = [this.#changed + 1, this.#changedPast + past];
  }

  toString(): string {
    return Object.entries(this.statuses)
      .map(([status, count]) => `${status} ×${count}`)
      .join(', ');
  }

  /** Examples count apart, because a parser answers broken JSON with 400 before any login check. */
  checkReached(route: string): void {
    const isBlocked = this.#changed > 0 && this.#changedPast === 0;
    if (this.#examplesPast > 0 && !isBlocked) return;
    const which = this.#examplesPast === 0 ? 'no example' : 'only an example';
    throw new Error(
      `Of the requests to ${route}, ${which} got past ${GATES.join(', ')}, so the handler was not tested. ` +
        `The statuses were ${this.toString()}. Check the path, the headers, and the data that the route needs.`,
    );
  }
}
