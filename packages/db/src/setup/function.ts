import { surroundingsOf } from '../environment/for-migrations.js';
import { Guard, type GuardRules } from '../environment/guard.js';
import { assignVariables } from '../environment/variables.js';
import type { Step } from './template.js';

const CAUSE =
  'A function in "migrations" or "seed" must connect to the URL that it is given, or read the ' +
  'variables while it runs. A pool that was made at import time has the old ones.';
const QUEUE = Symbol.for('@kit/db/functions');

async function run(
  action: (url: string) => unknown,
  url: string,
  rules: GuardRules,
): Promise<void> {
  const surroundings = surroundingsOf(url, rules, CAUSE);
  const guard = new Guard(surroundings.rules);
  guard.exemptDatabase(surroundings.own);
  guard.follow(() => process.env);
  const before = assignVariables(process.env, surroundings.variables);
  try {
    await action(url);
    const refusals = guard.takeRefusals();
    if (refusals.length > 0) throw new Error(refusals.join('\n'));
  } catch (error) {
    throw surroundings.explain(error);
  } finally {
    assignVariables(process.env, before);
    guard.stop();
  }
}

/** It runs in every run, because Kit cannot know what it reads. */
export function functionStep(
  action: (url: string) => unknown,
  rules: GuardRules,
): Omit<Step, 'option'> {
  return {
    label: 'a function',
    mayDoNothing: true,
    run(url) {
      // A process has one environment, so the functions of set-ups that start together take turns.
      const holder = process as { [QUEUE]?: Promise<unknown> };
      const turn = Promise.resolve(holder[QUEUE]).then(() => run(action, url, rules));
      holder[QUEUE] = turn.catch(() => undefined);
      return turn;
    },
  };
}
