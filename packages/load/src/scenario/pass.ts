import { inspect } from 'node:util';
import { parseDuration, startTimer, type Duration } from '@kit/core';
import type { Client } from '../drive/client.js';
import type { Run } from '../drive/run.js';
import { planStep, readBody, StepFailed } from './step.js';
import type { Scenario, Step, StepOptions, StepResponse, VirtualUser } from './types.js';

type Ending = 'finished' | 'failed' | 'cut';

/** One user's way through the scenario, once. */
export class Pass {
  readonly #run: Run;
  readonly #client: Client;
  readonly #requests = new Set<Promise<unknown>>();
  readonly #timers = new Set<() => void>();
  /** When the latest request was due, so that a check belongs to the warm-up if that did. */
  #latest: number;
  /** How late the pass began. Its first request waited that long too. */
  #lag: number;
  #isOver = false;
  #end: (ending: Ending) => void = () => undefined;

  constructor(run: Run, client: Client, due: number) {
    this.#run = run;
    this.#client = client;
    this.#latest = due;
    this.#lag = run.recorder.time() - due;
  }

  /** Ends the pass where it stands. The promise never settles, so no `catch` can carry on. */
  cut(): Promise<never> {
    this.#end('cut');
    return new Promise(() => undefined);
  }

  async #request(
    method: string,
    path: string,
    options: StepOptions,
  ): Promise<StepResponse<unknown>> {
    const { plan, recorder, signal } = this.#run;
    const due = recorder.time() - this.#lag;
    this.#lag = 0;
    if (this.#isOver || signal.aborted || due >= plan.shape.duration) return this.cut();
    const { name, request } = planStep(plan, method, path, options);
    recorder.planned((this.#latest = due), name);
    const sent = this.#client.send(request, due).then((exchange) => {
      const [outcome, body] = readBody(exchange);
      recorder.ended(due, outcome, name);
      this.#requests.delete(sent);
      return { outcome, body, headers: exchange.headers };
    });
    this.#requests.add(sent);
    const { outcome, body, headers } = await sent;
    if (outcome.kind === 'ok') return { status: outcome.status!, headers, body };
    throw new StepFailed(`${name}: ${outcome.reason}`);
  }

  #think(duration: Duration): Promise<void> {
    const ms = parseDuration(duration, 'The time to think');
    const left = this.#run.plan.shape.duration - this.#run.recorder.time();
    if (this.#isOver) return this.cut();
    return new Promise((resolve) => {
      const cancel = startTimer(Math.max(0, Math.min(ms, left)), () => {
        this.#timers.delete(cancel);
        if (ms < left) resolve();
        else void this.cut();
      });
      this.#timers.add(cancel);
    });
  }

  #check(name: string, holds: boolean): boolean {
    // A function or a promise would always count as true.
    if (typeof name !== 'string' || typeof holds !== 'boolean') {
      throw new TypeError(
        `user.check() takes a name, and true or false, but got ${inspect(holds, { depth: 0 })}.`,
      );
    }
    this.#run.recorder.checked(this.#latest, name, holds);
    return holds;
  }

  /** Rejects with whatever the scenario throws, other than a failed step. */
  async through(scenario: Scenario, id: number, pass: number): Promise<Ending> {
    const step =
      (method: string): Step =>
      (path, options = {}) =>
        this.#request(method, path, options) as never;
    const user: VirtualUser = {
      id,
      pass,
      get: step('GET'),
      post: step('POST'),
      put: step('PUT'),
      patch: step('PATCH'),
      delete: step('DELETE'),
      check: (name, holds) => this.#check(name, holds),
      think: (duration) => this.#think(duration),
    };
    try {
      const ending = await new Promise<Ending>((resolve, reject) => {
        this.#end = resolve;
        Promise.resolve(scenario(user)).then(() => resolve('finished'), reject);
      }).catch((error: unknown) => {
        if (error instanceof StepFailed) return 'failed' as const;
        throw error;
      });
      this.#isOver = true;
      await Promise.all(this.#requests);
      return ending;
    } finally {
      this.#isOver = true;
      for (const cancel of this.#timers) cancel();
    }
  }
}
