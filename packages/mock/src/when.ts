import { print } from '@kit/core/value';
import { stepsText } from './failures/call-text.js';
import { Builder } from './naming/builder.js';
import { targetOf } from './naming/target.js';
import { Rule } from './rules/rule.js';
import { Site } from './site.js';
import type { AnyClass, AnyFunction, ArgumentsOf, ResultOf } from './signatures.js';
import type { AnyExpectation, Expectation, Stub } from './types.js';

function declare(caller: 'when' | 'expectCall', call: unknown, site: Site): unknown {
  const target = targetOf(caller, call);
  const { double, steps } = target;
  const last = steps.at(-1)!;
  const args = last.kind === 'get' ? undefined : last.args;
  const rule = new Rule(() => stepsText(double.name, steps), args, site, caller === 'expectCall');
  double.session.add(caller, rule);
  double.attach(steps, rule);
  return new Builder(rule, target, call);
}

/**
 * Allows a call, a chain of calls or a property read, any number of times. Of the stubs that match, the newest wins.
 *
 * @example
 * when(() => repo.findByEmail('a@example.com')).resolves(alice);
 * when(repo.findById).answers(async (id) => ({ ...alice, id })); // any arguments
 */
export function when<F extends AnyFunction | AnyClass>(call: F): Stub<ArgumentsOf<F>, ResultOf<F>> {
  return declare('when', call, Site.declaration(when)) as Stub<ArgumentsOf<F>, ResultOf<F>>;
}

/**
 * Requires a call before the test ends: once for each answer, unless a count says otherwise.
 * Expectations are used before stubs, in the order written.
 *
 * @example
 * expectCall(() => repo.create(arg.like({ name: 'A' }))).resolves(alice);
 */
export function expectCall<F extends AnyFunction | AnyClass>(
  call: F,
): Expectation<ArgumentsOf<F>, ResultOf<F>> {
  const site = Site.declaration(expectCall);
  return declare('expectCall', call, site) as Expectation<ArgumentsOf<F>, ResultOf<F>>;
}

function unusedExpectation(value: unknown): Rule {
  const rule = Builder.ruleOf(value);
  if (!rule?.isExpectation) {
    throw new TypeError(
      `inOrder() takes what expectCall() gives, but got ${rule ? 'a stub' : print(value)}. ` +
        'Write inOrder(expectCall(() => a.first()), expectCall(() => b.second())).',
    );
  }
  if (rule.used > 0) {
    throw new TypeError(
      `inOrder() came after a call to ${rule.text}. Move it before the code under test runs.`,
    );
  }
  return rule;
}

/**
 * Requires that each expectation is met before the next one is called, on any number of mocks.
 *
 * @example
 * inOrder(expectCall(() => db.begin()), expectCall(() => db.commit()));
 */
export function inOrder(...expectations: AnyExpectation[]): void {
  const rules = expectations.map(unusedExpectation);
  if (rules.length < 2 || new Set(rules).size < rules.length) {
    throw new TypeError(
      'inOrder() needs two or more different expectations. Write one expectCall() for each step.',
    );
  }
  for (const [index, rule] of rules.entries()) {
    rule.earlier.push(...rules.slice(0, index));
    rule.later.push(...rules.slice(index + 1));
  }
}
