import { Guard, type GuardRules } from '../environment/guard.js';
import { assignVariables, variablesOf } from '../environment/variables.js';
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
  const variables = variablesOf(url, rules.map);
  const guard = new Guard({ ...rules, cause: CAUSE });
  guard.exempt({ database: variables.PGDATABASE ?? '' });
  guard.follow(() => process.env);
  const before = assignVariables(process.env, variables);
  try {
    await action(url);
  } finally {
    assignVariables(process.env, before);
    guard.stop();
  }
  const refusals = guard.takeRefusals();
  if (refusals.length > 0) throw new Error(refusals.join('\n'));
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
