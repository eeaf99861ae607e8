import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '@kit/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { faultOf, parseQuarantine, readQuarantine } from './file.js';

const STORED = fileURLToPath(new URL('../../testdata/quarantine-1.yaml', import.meta.url));
const entry = (more: string) => `tests:\n  - file: a.ts\n    name: a\n    reason: b\n${more}`;

test('a list of format 1 opens whole', () => {
  const entries = readQuarantine(STORED).map((each) => ({
    ...each,
    file: basename(each.file),
    source: basename(each.source),
  }));
  expect(entries).toEqual([
    {
      file: 'report-1.json',
      name: 'café > 1.10',
      reason: 'Waits on a real timer',
      expires: '2027-01-31',
      source: 'quarantine-1.yaml:3',
    },
  ]);
});

test('an entry holds to the end of its last day, for a test that exists', () => {
  const stored = readQuarantine(STORED)[0]!;

  expect(faultOf(stored, '2027-01-31', [stored.name])).toBeUndefined();
  expect(faultOf(stored, '2027-02-01')).toContain('expired on 2027-01-31');
  expect(faultOf(stored, '2027-01-01', ['café > 1.1'])).toContain('did you mean "café > 1.1"?');
  expect(faultOf({ ...stored, file: `${STORED}.gone` }, '2027-01-01')).toContain('does not exist');
});

test.for([
  [entry(''), 'q.yaml:2: this entry needs a "expires"'],
  [entry('    expires: 2027-02-30'), 'q.yaml:5: "2027-02-30" is not a date'],
  [entry('    expires: 01/02/2027'), 'q.yaml:5: "01/02/2027" is not a date'],
  [entry('    expiry: 2027-02-01'), 'q.yaml:5: there is no key "expiry". Did you mean "expires"?'],
  ['version: 2', 'q.yaml:1: this Kit reads version 1 only'],
  ['tests: all', 'q.yaml:1: "tests" must be a list'],
  ['- file: a', 'q.yaml:1: the config must be a map'],
  [entry('    name: b'), 'q.yaml:5: "name" is already set at q.yaml:3'],
  ['tests:\n  - name: @smoke a', 'Quote text that starts with'],
  ['tests:\n  - name: *a', 'there is no anchor &a'],
  ['tests: []\n---\ntests: []', 'A config is one document'],
  ['tests:\n  - [', 'q.yaml:2: '],
] as const)('refuses %j', ([text, message]) => {
  expect(() => parseQuarantine(text, 'q.yaml')).toThrow(message);
});

test.for(['', '# none\n', 'tests:\n', 'tests: []'])('%j is an empty list', (text) => {
  expect(parseQuarantine(text, 'q.yaml')).toEqual([]);
});

test('any name survives, and any text is read or refused as wrong use', () => {
  const property = fc.property(
    fc.string().filter((name) => name.trim() !== ''),
    (name) => {
      const text = stringify({ tests: [{ file: 'a', name, reason: 'b', expires: '2030-01-01' }] });
      expect(parseQuarantine(text, 'q.yaml')[0]?.name).toBe(name);
      try {
        parseQuarantine(`tests: ${name}`, 'q.yaml');
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
