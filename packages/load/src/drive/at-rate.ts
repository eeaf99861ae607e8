import { sleep } from '@kit/core';
import { MOST_AT_ONCE } from '../plan/shape.js';
import { nextTurn, type Run, type Work } from './run.js';
import { dueTimes } from './schedule.js';

const DROP_AFTER_MS = 1000;
const LONGEST_SLEEP_MS = 50;
const BURST = 32;
const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

/** Timers are a millisecond coarse. A thread of its own can do better, by blocking in slivers. */
function waitAWhile(left: number, mayBlock: boolean): Promise<void> {
  if (!mayBlock) return sleep(Math.min(left, LONGEST_SLEEP_MS));
  if (left > 2) return sleep(Math.min(left - 1, LONGEST_SLEEP_MS));
  Atomics.wait(NEVER_SET, 0, 0, Math.min(left, 0.1));
  return nextTurn();
}

/** Starts `work` at each due time, whether or not earlier work has ended. */
export async function driveAtRate(run: Run, work: Work, mayBlock: boolean): Promise<void> {
  const { plan, recorder, signal } = run;
  let [running, started] = [0, 0];
  for (const due of dueTimes(plan.shape)) {
    // While it catches up, responses must still be read.
    if (started % BURST === BURST - 1) await nextTurn();
    while (!signal.aborted && recorder.time() < due)
      await waitAWhile(due - recorder.time(), mayBlock);
    if (signal.aborted) break;
    const lag = recorder.time() - due;
    recorder.reached(due, lag);
    if (lag > DROP_AFTER_MS || running === MOST_AT_ONCE) {
      const reason =
        lag > DROP_AFTER_MS
          ? `the generator was over ${DROP_AFTER_MS / 1000} s late`
          : `${MOST_AT_ONCE} were under way already`;
      recorder.planned(due);
      recorder.ended(due, { kind: 'dropped', reason });
      started++;
    } else {
      recorder.present(++running);
      void work(due, started++).then(() => running--);
    }
  }
  while (running > 0) await sleep(5);
}
