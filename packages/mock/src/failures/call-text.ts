import { print, printAccess, printList } from '@kit/core/value';
import type { Step, Subject } from '../rules/rule.js';

/** The steps as they would be written after `name`. */
export function stepsText(name: string, steps: readonly Step[]): string {
  return steps.reduce((text, step) => {
    if (step.kind === 'call') return `${text}(${step.args ? printList(step.args) : '...'})`;
    const access = printAccess(text, step.key);
    return step.kind === 'get' ? access : `${access} = ${print(step.args[0])}`;
  }, name);
}

export function callText({ name, kind }: Subject, args: readonly unknown[]): string {
  if (kind === 'property') return name;
  return kind === 'setter' ? `${name} = ${print(args[0])}` : `${name}(${printList(args)})`;
}
