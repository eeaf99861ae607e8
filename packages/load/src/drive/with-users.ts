import { sleep } from '@kit/core';
import { nextTurn, type Run, type Work } from './run.js';
import { usersAt } from './schedule.js';

/** Has each user repeat `work`. One who is no longer wanted leaves when the current work ends. */
export async function driveWithUsers({ plan, recorder, signal }: Run, work: Work): Promise<void> {
  const present = new Set<number>();
  async function stay(user: number): Promise<void> {
    present.add(user);
    for (let at = recorder.time(); user < usersAt(plan.shape, at); at = recorder.time()) {
      if (signal.aborted) break;
      await work(at, user);
      // Work that waits for nothing must not starve the event loop.
      await nextTurn();
    }
    present.delete(user);
  }
  while (!signal.aborted && recorder.time() < plan.shape.duration) {
    const wanted = usersAt(plan.shape, recorder.time());
    for (let user = 0; user < wanted; user++) if (!present.has(user)) void stay(user);
    recorder.present(present.size);
    await sleep(10);
  }
  while (present.size > 0) await sleep(5);
}
