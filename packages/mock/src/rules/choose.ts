import type { Rule } from './rule.js';

export type Refusal =
  { reason: 'too many'; rule: Rule } | { reason: 'out of order'; rule: Rule; blocker: Rule };

export interface Choice {
  expectation?: Rule | undefined;
  stub?: Rule | undefined;
  refusal?: Refusal;
  /** An expectation is still waiting, and this call may be the one that was meant for it. */
  missedExpectation?: boolean;
}

const isWaiting = (rule: Rule): boolean => rule.isExpectation && rule.used < rule.min;
const hasRoom = (rule: Rule): boolean => rule.used < rule.max;

function tooMany(rule: Rule): Choice {
  rule.wasExceeded = true;
  return { refusal: { reason: 'too many', rule } };
}

/** Picks the rules for a call. With neither a rule nor a refusal, nothing applies to it. */
export function choose(rules: readonly Rule[], args: readonly unknown[]): Choice {
  const newestStub = (): Rule | undefined =>
    rules.findLast((rule) => !rule.isExpectation && rule.matches(args));
  const matching = rules.filter((rule) => rule.isExpectation && rule.matches(args));
  if (matching.length === 0)
    return { stub: newestStub(), missedExpectation: rules.some(isWaiting) };

  for (const rule of matching) rule.matched++;
  const pierced = matching.find((rule) => rule.count?.isCeiling && rule.matched > rule.max);
  if (pierced !== undefined) return tooMany(pierced);

  // Past a count that the test wrote, only an expectation written after it may go on.
  const spent = matching.findLastIndex((rule) => rule.count !== undefined && !hasRoom(rule));
  const open = [...matching.filter(isWaiting), ...matching.slice(spent + 1).filter(hasRoom)];
  const expectation = open.find((rule) => rule.blocker() === undefined);
  if (expectation !== undefined) {
    return { expectation, stub: expectation.hasAnswer ? undefined : newestStub() };
  }
  const [early] = open;
  if (early !== undefined) {
    return { refusal: { reason: 'out of order', rule: early, blocker: early.blocker()! } };
  }
  const stub = spent === -1 ? newestStub() : undefined;
  return stub === undefined ? tooMany(matching.at(spent)!) : { stub };
}
