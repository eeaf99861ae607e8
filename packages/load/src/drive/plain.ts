import type { Plan } from '../plan/plan.js';
import type { Measured } from '../record/measured.js';
import { driveAtRate } from './at-rate.js';
import { loadAutocannon } from './autocannon.js';
import { Client } from './client.js';
import { cookiesByUser } from './cookies.js';
import { recorded, type OnProgress } from './recorded.js';
import type { Run } from './run.js';
import { saturate } from './saturate.js';
import { driveWithUsers } from './with-users.js';

async function repeat(run: Run): Promise<void> {
  const { plan, recorder } = run;
  const client = new Client(run, { keepsBodies: false });
  // With a rate, no user sends a second request.
  const cookiesOf = plan.shape.kind === 'rate' ? undefined : cookiesByUser(plan.shape.kind);
  async function work(due: number, user: number): Promise<void> {
    recorder.planned(due);
    recorder.ended(due, (await client.send(plan.request, due, cookiesOf?.(user))).outcome);
  }
  await (plan.shape.kind === 'rate' ? driveAtRate(run, work, true) : driveWithUsers(run, work));
  client.close();
}

/** Sends one request over and over. It has a thread to itself, and is stopped by ending that. */
export function runPlain(plan: Plan, onProgress: OnProgress): Promise<Measured> {
  const saturates = plan.shape.kind === 'connections';
  // Loaded before the clock starts.
  if (saturates) loadAutocannon();
  return recorded(plan, new AbortController().signal, onProgress, saturates ? saturate : repeat);
}
