import { inspect } from 'node:util';
import { parseDuration, startTimer, type Duration } from '@kit/core';
import type { Client } from '../drive/client.js';
import type { Cookies } from '../drive/cookies.js';
import type { Run } from '../drive/run.js';
import { readBody } from './body.js';
import { planStep, StepFailed } from './step.js';
import type { Scenario, Step, StepOptions, StepResponse, VirtualUser } from '../plan/scenario.js';

type Ending = 'finished' | 'failed' | 'cut';

const LARGEST_TREND = 1e12;

function refusal(method: string, wanted: string, name: unknown, value: unknown): TypeError {
  const got = inspect(typeof name === 'string' ? value : name, { depth: 0 });
  return new TypeError(`user.${method}() takes a name, and ${wanted}, but got ${got}.`);
}

/** A function or a promise would always count as true. */
function checkBoolean(method: string, name: string, holds: boolean): boolean {
  if (typeof name === 'string' && typeof holds === 'boolean') return holds;
  throw refusal(method, 'true or false', name, holds);
}

function checkAmount(name: string, value: number): number {
  const isAmount = typeof value === 'number' && value >= 0 && value <= LARGEST_TREND;
  if (typeof name === 'string' && isAmount) return value;
  throw refusal('trend', 'a number from 0 to 1e12', name, value);
}

/** One user's way through the scenario, once. */
export class Pass {
  readonly #run: Run;
  readonly #client: Client;
  readonly #cookies: Cookies;
  readonly #requests = new Set<Promise<unknown>>();
  readonly #timers = new Set<() => void>();
  /** How late the pass began. Its first request waited that long too. */
  #lag: number;
  #isOver = false;
  #end: (ending: Ending) => void = () => undefined;

  constructor(run: Run, client: Client, cookies: Cookies, due: number) {
    this.#run = run;
    this.#client = client;
    this.#cookies = cookies;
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
    recorder.planned(due, name);
    const sent = this.#client.send(request, due, this.#cookies).then((exchange) => {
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

  /** Rejects with whatever the scenario throws, other than a failed step. */
  async through(scenario: Scenario, id: number, pass: number): Promise<Ending> {
    const { recorder } = this.#run;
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
      check: (name, holds) => (recorder.checked(name, checkBoolean('check', name, holds)), holds),
      rate: (name, holds) => recorder.rated(name, checkBoolean('rate', name, holds)),
      trend: (name, value) => recorder.trended(name, checkAmount(name, value)),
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
