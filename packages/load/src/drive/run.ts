import { setImmediate } from 'node:timers';
import type { Plan } from '../plan/plan.js';
import type { Recorder } from '../record/recorder.js';

/** What every driver works with. */
export interface Run {
  plan: Plan;
  recorder: Recorder;
  signal: AbortSignal;
}

/** One request, or one pass through a scenario. It must end, and never rejects. */
export type Work = (due: number, user: number) => Promise<unknown>;

/** Lets the event loop read its sockets. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
