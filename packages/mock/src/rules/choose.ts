import type { Given, Rule } from './rule.js';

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

function tooMany(rule: Rule): Choice {
  rule.wasExceeded = true;
  return { refusal: { reason: 'too many', rule } };
}

function newestStub(rules: readonly Rule[], call: Given): Rule | undefined {
  for (let i = rules.length - 1; i >= 0; i--) {
    if (!rules[i]!.isExpectation && rules[i]!.matches(call)) return rules[i];
  }
  return undefined;
}

/** Picks the rules for a call. With neither a rule nor a refusal, nothing applies to it. */
export function choose(rules: readonly Rule[], call: Given): Choice {
  let last: Rule | undefined; // the last expectation that matches
  let spent: Rule | undefined; // the last of those whose written count is used up
  let waiting: Rule | undefined; // the first that is in turn and still needs a call
  let willing: Rule | undefined; // the first that is in turn and may take one
  let blocked: Rule | undefined; // the first that would take one, but is out of turn

  for (const rule of rules) {
    if (!rule.isExpectation || !rule.matches(call)) continue;
    last = rule;
    if (++rule.matched > rule.max && rule.count?.isCeiling) return tooMany(rule);
    if (rule.used >= rule.max) {
      // Past a written count, an earlier and wider expectation must not absorb the extra calls.
      if (rule.count !== undefined) [spent, willing] = [rule, undefined];
    } else if (rule.blocker() !== undefined) blocked ??= rule;
    else if (isWaiting(rule)) waiting ??= rule;
    else willing ??= rule;
  }

  const expectation = waiting ?? willing;
  if (expectation !== undefined) {
    return { expectation, stub: expectation.hasAnswer ? undefined : newestStub(rules, call) };
  }
  if (blocked !== undefined) {
    return { refusal: { reason: 'out of order', rule: blocked, blocker: blocked.blocker()! } };
  }
  if (spent !== undefined) return tooMany(spent);
  const stub = newestStub(rules, call);
  if (stub === undefined && last !== undefined) return tooMany(last);
  return { stub, missedExpectation: rules.some(isWaiting) };
}
