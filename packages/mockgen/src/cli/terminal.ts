import { LOG_LEVELS } from '../config/keys.js';
import type { Environment } from '../expand/functions.js';

type LogLevel = (typeof LOG_LEVELS)[number];

interface Stream {
  write(text: string): unknown;
  isTTY?: boolean;
}

/** All that the command takes from its process. */
export interface Terminal {
  cwd: string;
  env: Environment;
  stdout: Stream;
  stderr: Stream;
}

/** Messages go to stderr, which leaves stdout to results. */
export class Log {
  #isShowing = false;

  constructor(
    private readonly stream: Stream,
    private readonly level: LogLevel,
  ) {}

  say(level: LogLevel, text: string): void {
    if (!this.#shows(level)) return;
    this.clear();
    this.stream.write(`${level === 'warn' ? 'warning: ' : ''}${text}\n`);
  }

  /** A line that the next one replaces, on a terminal only. */
  progress(text: string): void {
    if (!this.stream.isTTY || !this.#shows('info')) return;
    this.stream.write(`\r\x1b[K${text}`);
    this.#isShowing = true;
  }

  clear(): void {
    if (this.#isShowing) this.stream.write('\r\x1b[K');
    this.#isShowing = false;
  }

  #shows(level: LogLevel): boolean {
    return LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(this.level);
  }
}
