import { messageOf, startTimer } from '@kit/core';
import { driveAtRate } from '../drive/at-rate.js';
import { Client } from '../drive/client.js';
import { cookiesByUser } from '../drive/cookies.js';
import { recorded, type OnProgress } from '../drive/recorded.js';
import { driveWithUsers } from '../drive/with-users.js';
import type { Plan } from '../plan/plan.js';
import type { Ended } from '../record/measured.js';
import { Pass } from './pass.js';
import type { Scenario } from '../plan/scenario.js';

const GRACE_MS = 1000;

/** Runs on the caller's event loop, because a scenario closes over the test's variables. */
export async function runScenario(
  plan: Plan,
  scenario: Scenario,
  outer: AbortSignal,
  onProgress: OnProgress,
): Promise<Ended> {
  const own = new AbortController();
  const signal = AbortSignal.any([outer, own.signal]);
  const cookiesOf = cookiesByUser(plan.shape.kind);
  const underWay = new Set<Pass>();
  let [passes, finished, stuck] = [0, 0, 0];

  const measured = await recorded(plan, signal, onProgress, async (run) => {
    const client = new Client(run, { keepsBodies: true });
    function stop(): void {
      for (const pass of underWay) void pass.cut();
      client.close();
    }
    async function work(due: number, user: number): Promise<void> {
      const pass = new Pass(run, client, cookiesOf(user), due);
      underWay.add(pass);
      try {
        const ending = await pass.through(scenario, user, passes++);
        if (ending === 'finished' && run.recorder.time() >= 0) finished++;
      } catch (error) {
        own.abort(error);
      }
      underWay.delete(pass);
    }
    signal.addEventListener('abort', stop);
    const { warmUp, duration, kind } = plan.shape;
    const latest = Math.min(warmUp.duration + duration + plan.timeout + GRACE_MS, 2 ** 31 - 1);
    const cancel = startTimer(latest, () => {
      stuck = underWay.size;
      stop();
    });
    await (kind === 'rate' ? driveAtRate(run, work, false) : driveWithUsers(run, work));
    cancel();
    client.close();
  });
  if (signal.aborted) {
    const error: unknown = signal.reason;
    return { measured, problems: [`The run was stopped: ${messageOf(error)}`], stopped: { error } };
  }

  const problems = [];
  if (stuck > 0) {
    problems.push(
      `${stuck} of the scenario's passes hung on something other than a step or think().`,
    );
  } else if (finished === 0) {
    problems.push(
      'No user got through the scenario, so its last steps may be untested. ' +
        'Fix the step that fails, or let the run last longer than one pass.',
    );
  }
  return { measured, problems };
}
