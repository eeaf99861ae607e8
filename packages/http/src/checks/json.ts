import { types } from 'node:util';
import { checkOptions, isSecretName, maskSecrets } from '@kit/core';
import { isMatcher, type Difference } from '@kit/core/value';
import { jsonBody, type Check } from './check.js';
import { differences, toExpectation } from './json-diff.js';
import { formatPath, listing } from './json-path.js';

const LONGEST_VALUE = 200;

function describeMatcher(matcher: object): string {
  const { sample, toString: name } = matcher as { sample?: unknown; toString: () => string };
  const argument =
    typeof sample === 'function' ? sample.name : sample === undefined ? '' : json(sample);
  return `${name.call(matcher)}(${argument})`;
}

function json(value: unknown): string {
  if (types.isRegExp(value)) return String(value);
  if (isMatcher(value)) return describeMatcher(value);
  return JSON.stringify(value, (_key, item: unknown) =>
    types.isRegExp(item) || isMatcher(item) ? `<${json(item)}>` : item,
  );
}

function show(value: unknown, { path }: Difference): string {
  if (value === undefined) return 'nothing';
  const isPattern = types.isRegExp(value) || isMatcher(value);
  const isSecret = path.some((key) => isSecretName(String(key)));
  if (isSecret && !isPattern && value && value !== true) return `a masked ${typeof value}`;
  const text = typeof value === 'object' ? maskSecrets(json(value)) : json(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

export function jsonCheck(value: unknown, options: { exact?: boolean }): Check {
  checkOptions('expectJson', options, ['exact']);
  const expectation = toExpectation(value);
  return (response) => {
    const found = differences(expectation, jsonBody(response), options.exact ?? false);
    if (found.length === 0) return;
    const lines = found.map(
      (one) =>
        `${formatPath(one.path)}: expected ${show(one.expected, one)}, got ${show(one.actual, one)}`,
    );
    const side = (name: 'expected' | 'actual'): string =>
      found
        .slice(0, 20)
        .map((one) => `${formatPath(one.path)}: ${show(one[name], one)}`)
        .join('\n');
    throw Object.assign(new Error(listing('The JSON differs:', lines)), {
      expected: side('expected'),
      actual: side('actual'),
    });
  };
}
