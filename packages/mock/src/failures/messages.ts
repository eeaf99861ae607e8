import { messageOf } from '@kit/core';
import type { Refusal } from '../rules/choose.js';
import type { Call, Rule, Subject } from '../rules/rule.js';
import type { Site } from '../site.js';
import { compareArguments } from '../values/arguments.js';
import { callText } from './call-text.js';
import { closest, diffLines } from './diff.js';
import { MockError } from './mock-error.js';

/** How many of a member's latest calls are searched for the closest one. */
const MAX_CANDIDATES = 200;

const times = (count: number): string => (count === 1 ? 'once' : `${count} times`);

function wanted({ min, max }: Rule): string {
  if (max === 0) return 'never';
  if (min === max) return times(min);
  if (max === Infinity) return `at least ${times(min)}`;
  return min === 0 ? `at most ${times(max)}` : `${min} to ${max} times`;
}

function heading(title: string, member: Subject, call: Call, site: Site): string[] {
  return [`${title}: ${callText(member, call.args)}`, `  at ${String(site)}`];
}

function unexpected(member: Subject, call: Call, site: Site, waiting?: Rule): MockError {
  if (member.kind === 'property') return unsetProperty(member.name, site);
  const lines = heading('Unexpected call', member, call, site);
  const remedy = `If this call is right, allow it with when(() => ${member.name}(...)) or expectCall().`;
  const near = closest(
    [...member.rules.map((rule) => ({ rule, args: rule.args })), ...member.links].map(
      ({ rule, args }) => ({ rule, expected: args, actual: call.args }),
    ),
  );
  if (near === undefined) {
    lines.push(`Nothing is set up for ${member.name}.`);
    if (waiting) lines.push(`Still expected, at ${String(waiting.site)}: ${waiting.text}`);
    return new MockError([...lines, remedy], site);
  }
  const { rule, expected, actual } = near;
  lines.push(
    `The closest ${rule.isExpectation ? 'expectation' : 'stub'} is at ${String(rule.site)}:`,
  );
  return new MockError([...lines, ...diffLines(near), remedy], site, { expected, actual });
}

export function refused(
  member: Subject,
  call: Call,
  site: Site,
  refusal: Refusal | undefined,
  waiting: Rule | undefined,
): MockError {
  if (refusal === undefined) return unexpected(member, call, site, waiting);
  const { rule } = refusal;
  if (refusal.reason === 'too many') {
    const lines = heading(rule.max === 0 ? 'Forbidden call' : 'Too many calls', member, call, site);
    const isDoubt = rule.args && compareArguments(rule.args, call.originals) === 'unknown';
    lines.push(
      `The expectation at ${String(rule.site)} says: ${wanted(rule)}.`,
      isDoubt
        ? 'Kit cannot see all of these arguments, and nothing that it can see differs. If this is another call, name the argument with arg.instance(Class, fields) or arg.where().'
        : 'If the call is right, change that count.',
    );
    return new MockError(lines, site);
  }
  const { blocker } = refusal;
  const side = rule.earlier.includes(blocker) && blocker.used < blocker.min ? 'after' : 'before';
  const lines = heading('Call out of order', member, call, site);
  lines.push(
    `It is expected at ${String(rule.site)}, ${side} ${blocker.text} at ${String(blocker.site)},`,
    `which was called ${times(blocker.used)}.`,
    'If this order is right, change inOrder().',
  );
  return new MockError(lines, site);
}

export function unmet(rule: Rule): MockError {
  const { subjects, site } = rule;
  const count = rule.used < rule.min ? rule.used : Math.max(rule.used, rule.matched);
  const lines = [
    `Unmet expectation: ${rule.text}`,
    `  at ${String(site)}`,
    `Expected ${wanted(rule)}, but called ${times(count)}.`,
  ];
  const others = subjects
    .flatMap((member) => member.calls.map((call) => ({ member, call })))
    .filter(({ call }) => call.rule !== rule)
    .slice(-MAX_CANDIDATES);
  const near = closest(
    others.map((other) => ({ ...other, expected: rule.args, actual: other.call.args })),
  );
  if (near === undefined) {
    lines.push('Await the code that makes the call or, if the call is optional, use when().');
    return new MockError(lines, site);
  }
  const { member, call, expected, actual, differences } = near;
  const where = call.site === undefined ? '' : ` at ${String(call.site)}`;
  if (differences.length > 0) {
    lines.push(`The closest call is ${callText(member, call.args)}${where}:`, ...diffLines(near));
    lines.push('If that call is right, change the expectation.');
    return new MockError(lines, site, { expected, actual });
  }
  if (call.rule?.isExpectation) {
    lines.push(`A matching call went to the expectation at ${String(call.rule.site)}.`);
    lines.push('Write the narrower expectation first.');
  } else if (call.site === undefined) {
    lines.push(
      'A matching call came before it. Write expectCall() before the code under test runs.',
    );
  } else {
    lines.push(`A matching call${where} was not counted. See that call's own failure.`);
  }
  return new MockError(lines, site);
}

export function unanswered({ text, site }: Rule): MockError {
  const remedy =
    'Add returns(), resolves() or another answer. To require the call, use expectCall().';
  return new MockError([`Stub without an answer: ${text}`, `  at ${String(site)}`, remedy], site);
}

export function late(member: Subject, call: Call, site: Site, test: string): MockError {
  const lines = heading('Call after the test ended', member, call, site);
  lines.push(
    `The mock belongs to "${test}".`,
    'Await or stop that work before the test ends, and make a new mock in each test.',
  );
  return new MockError(lines, site);
}

export function matcherThrew(member: Subject, call: Call, site: Site, cause: unknown): MockError {
  const lines = heading('Cannot match the call', member, call, site);
  lines.push(messageOf(cause), 'Use a matcher that gives true or false for these arguments.');
  return new MockError(lines, site, { cause });
}

export function unsetProperty(name: string, site: Site): MockError {
  const remedy = `Give it a drop-in value, or write when(() => ${name}).returns(...), or name a call inside it: when(() => ${name}.method()).`;
  return new MockError([`Unset property: ${name}`, `  at ${String(site)}`, remedy], site);
}
