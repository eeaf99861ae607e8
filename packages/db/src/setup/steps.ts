import { resolve } from 'node:path';
import type { GuardRules } from '../environment/guard.js';
import { commandStep } from './command.js';
import { functionStep } from './function.js';
import { sqlStep } from './migrations/sql-step.js';
import type { ServerOptions, Source } from './options.js';
import type { Step } from './template.js';

async function stepOf(
  option: Step['option'],
  source: Source,
  root: string,
  rules: GuardRules,
): Promise<Step> {
  if (typeof source === 'function') return { option, ...functionStep(source, rules) };
  if (typeof source === 'object') return { option, ...(await commandStep(source, root, rules)) };
  return sqlStep(resolve(root, source), root, option);
}

/** Reads all that can be read before there is a server. */
export async function stepsOf(
  options: ServerOptions,
  root: string,
  rules: GuardRules,
): Promise<Step[]> {
  const steps: Step[] = [];
  for (const option of ['migrations', 'seed'] as const)
    for (const source of [options[option] ?? []].flat())
      steps.push(await stepOf(option, source, root, rules));
  return steps;
}
