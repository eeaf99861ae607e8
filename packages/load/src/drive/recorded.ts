import { clearInterval, setInterval } from 'node:timers';
import type { Plan } from '../plan/plan.js';
import { Recorder, type Snapshot } from '../record/recorder.js';
import type { Measured } from '../record/measured.js';
import type { Run } from './run.js';

export type OnProgress = (snapshot: Snapshot) => void;

/** Starts the clock, runs `drive` with a snapshot each second, and closes the books. */
export async function recorded(
  plan: Plan,
  signal: AbortSignal,
  onProgress: OnProgress,
  drive: (run: Run) => Promise<void>,
): Promise<Measured> {
  const recorder = new Recorder(plan.shape);
  const ticker = setInterval(() => onProgress(recorder.snapshot()), 1000);
  try {
    await drive({ plan, recorder, signal });
    return recorder.finish();
  } finally {
    clearInterval(ticker);
  }
}
