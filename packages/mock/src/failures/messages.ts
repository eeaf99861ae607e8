import { messageOf, testName } from '@kit/core';
import type { Call, Member } from '../double/member.js';
import type { Refusal } from '../rules/choose.js';
import type { Rule } from '../rules/rule.js';
import { closest, diffLines } from './diff.js';
import { MockError } from './mock-error.js';
import { callText } from './print.js';
import type { Site } from './site.js';

/** How many of a member's latest calls are searched for the closest one. */
const MAX_CANDIDATES = 200;

const times = (count: number): string => (count === 1 ? 'once' : `${count} times`);

function wanted({ min, max }: Rule): string {
  if (max === 0) return 'never';
  if (min === max) return times(min);
  if (max === Infinity) return `at least ${times(min)}`;
  return min === 0 ? `at most ${times(max)}` : `${min} to ${max} times`;
}

function heading(title: string, member: Member, call: Call, site: Site): string[] {
  return [`${title}: ${callText(member, call.args)}`, `  at ${String(site)}`];
}

function unexpected(member: Member, call: Call, site: Site): MockError {
  if (member.kind === 'property') return unsetProperty(member, site);
  const lines = heading('Unexpected call', member, call, site);
  const remedy = `If this call is right, allow it with when(() => ${member.name}(...)) or expectCall().`;
  const near = closest(
    member.rules.map((rule) => ({ rule, expected: rule.args, actual: call.args })),
  );
  if (near === undefined) {
    const waiting = [...member.double.methods]
      .flatMap(({ rules }) => rules)
      .find((rule) => rule.isExpectation && !rule.isMet);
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

export function refused(member: Member, call: Call, site: Site, refusal?: Refusal): MockError {
  if (refusal === undefined) return unexpected(member, call, site);
  const { rule } = refusal;
  if (refusal.reason === 'too many') {
    const lines = heading(rule.max === 0 ? 'Forbidden call' : 'Too many calls', member, call, site);
    lines.push(
      `The expectation at ${String(rule.site)} says: ${wanted(rule)}.`,
      'If the call is right, change that count.',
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
  const { member, site } = rule;
  const count = rule.used < rule.min ? rule.used : Math.max(rule.used, rule.matched);
  const lines = [
    `Unmet expectation: ${rule.text}`,
    `  at ${String(site)}`,
    `Expected ${wanted(rule)}, but called ${times(count)}.`,
  ];
  const others = member.calls.filter((call) => call.rule !== rule).slice(-MAX_CANDIDATES);
  const near = closest(others.map((call) => ({ call, expected: rule.args, actual: call.args })));
  if (near === undefined) {
    lines.push('Await the code that makes the call or, if the call is optional, use when().');
    return new MockError(lines, site);
  }
  const { call, expected, actual, differences } = near;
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

export function late(member: Member, call: Call, site: Site): MockError {
  const lines = heading('Call after the test ended', member, call, site);
  lines.push(
    `The mock belongs to "${testName(member.double.session.t)}".`,
    'Await or stop that work before the test ends, and make a new mock in each test.',
  );
  return new MockError(lines, site);
}

export function matcherThrew(member: Member, call: Call, site: Site, cause: unknown): MockError {
  const lines = heading('Cannot match the call', member, call, site);
  lines.push(messageOf(cause), 'Use a matcher that gives true or false for these arguments.');
  return new MockError(lines, site, { cause });
}

export function unsetProperty({ name }: Member, site: Site): MockError {
  const remedy = `Give it a drop-in value, or write when(() => ${name}).returns(...).`;
  return new MockError([`Unset property: ${name}`, `  at ${String(site)}`, remedy], site);
}
