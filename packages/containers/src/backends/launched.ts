import { messageOf, now, sleep, within } from '@kit/core';
import type { Guardian } from '../guardian/guardian.js';
import { maskText } from '../secrets.js';

/** A server that was told to start, and may not answer yet. */
export interface Launched {
  url: string;
  guardian: Guardian;
  hasExited(): Promise<boolean>;
  log(): Promise<string>;
  saveSnapshot?(): Promise<void>;
}

const START_LIMIT_MS = 120_000;
const LAST_ATTEMPT_MS = 10_000;
const LOG_LINES = 30;

export function quoteLog(log: string): string {
  const lines = log.trim().split(/\r?\n/).slice(-LOG_LINES);
  return log.trim() === '' ? 'Its log is empty.' : ['Its log ends:', ...lines].join('\n  ');
}

/** Repeats `ping` until it succeeds. If it never does, the server is cleaned up. */
export async function untilReady(
  launched: Omit<Launched, 'guardian'> & Partial<Launched>,
  ping: (url: string) => unknown,
  limit = START_LIMIT_MS,
): Promise<void> {
  const start = now();
  for (;;) {
    // The time may have passed while this thread was held up, so one attempt comes after it.
    const isLast = now() - start >= limit;
    try {
      return void (await within(
        isLast ? Math.min(limit, LAST_ATTEMPT_MS) : limit,
        Promise.resolve(ping(launched.url)),
        () => new Error('it hangs'),
      ));
    } catch (error) {
      const waited = now() - start;
      const exited = await launched.hasExited();
      if (exited || isLast) {
        const log = quoteLog(await launched.log());
        await launched.guardian?.finish();
        const cause = exited
          ? 'The server exited.'
          : `The server gave no answer in ${limit / 1000} s (${messageOf(error)}).`;
        // eslint-disable-next-line preserve-caught-error -- a client's error may hold the password
        throw new Error(maskText(`${cause} ${log}`, launched.url));
      }
      await sleep(Math.min(200, 5 + waited / 10));
    }
  }
}
