import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import { privateEnvironment } from '../environment.js';

export interface Job {
  /** For `verifyPacts` of pact-core. */
  options: object;
  /** The text of a pact to verify. */
  pact: string;
}

export interface Verdict {
  passed: boolean;
  /** Pact's report as JSON, or the message of its crash. */
  report: string;
}

export interface Answer extends Verdict {
  id: number;
}

/** Pact reads these to verify fewer interactions than it was given, or to involve a broker unasked. */
const OVERRIDES = /^PACT_(DESCRIPTION|PROVIDER_(NO_)?STATE|BROKER_(BASE_URL|PUBLISH_\w+))$/;
const LONGEST_LOG = 2000;

/**
 * Pact's verifier, in a process of its own. Its native code prints straight to standard output, and
 * reads an environment that a worker thread cannot change.
 */
export class Verifier {
  #child?: ChildProcess;
  #log = '';
  #jobs = 0;
  readonly #waiting = new Map<number, (answer: Verdict) => void>();

  /** Starts the process if it is not running, so that it loads while the provider starts. */
  warm(): ChildProcess {
    if (this.#child !== undefined) return this.#child;
    const kept = Object.entries(process.env).filter(([name]) => !OVERRIDES.test(name));
    const child = fork(createRequire(import.meta.url).resolve('#verifier'), {
      env: { ...Object.fromEntries(kept), ...privateEnvironment(process.env), LOG_LEVEL: 'error' },
      execArgv: [],
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        this.#log = (this.#log + text).slice(-LONGEST_LOG);
      });
    }
    const stopped = (why: string): void => {
      if (this.#child === child) this.#child = undefined;
      const report = `Pact's verifier stopped (${why}).\n${stripVTControlCharacters(this.#log)}`;
      for (const answer of this.#waiting.values()) answer({ passed: false, report });
    };
    child.on('message', (answer: Answer) => this.#waiting.get(answer.id)?.(answer));
    child.on('error', (error) => stopped(error.message));
    child.on('close', (code, signal) => stopped(signal ?? `exit code ${code}`));
    return (this.#child = child);
  }

  async run(job: Job): Promise<Verdict> {
    const id = ++this.#jobs;
    const { passed, report } = await new Promise<Verdict>((resolve) => {
      this.#waiting.set(id, resolve);
      this.warm().send({ id, ...job });
    });
    this.#waiting.delete(id);
    return { passed, report };
  }

  async close(): Promise<void> {
    const child = this.#child;
    if (child !== undefined) {
      const closed = once(child, 'close');
      child.kill('SIGKILL');
      await closed;
    }
  }
}
