import { expect, test, vi, type TestContext } from 'vitest';
import { project } from '../test/project.js';
import { golden } from './index.js';

/** The error for a value whose golden file holds `stored`, if there is one. */
function errorFor(t: TestContext, kind: string, stored: string, value: unknown) {
  const { scope } = project(t, { [`testdata/a.test.ts/case.golden.${kind}`]: stored });
  return golden(scope('none'), value).catch((error) => error);
}

test.for<[string, unknown]>([
  [' null', null],
  ['{"$text":["a\\r\\n","b"]}', 'a\r\nb'],
  ['{"$text":["a"]}', 'a'],
])('the JSON file %j matches %j', async ([stored, value], t) => {
  expect(await errorFor(t, 'json', stored, value)).toBeUndefined();
});

test('placeholders as keys still match once git has changed the line ends', async (t) => {
  const { scope, read, write } = project(t);
  const file = 'testdata/a.test.ts/case.golden.json';
  const value = Object.fromEntries([...'abcdefghijk'].map((letter, i) => [`key_${letter}`, i]));
  const options = { redact: [/key_\w/] };
  vi.spyOn(console, 'log').mockImplementationOnce(() => {});
  await golden(scope('new'), value, options);
  write(file, read(file).replaceAll('\n', '\r\n'));
  await expect(golden(scope('none'), value, options)).resolves.toBeUndefined();
});

test.for<[string, string, unknown, RegExp]>([
  ['json', '{"$text":["a"],"b":1}', 'a', /holds JSON, but the value is text\.\n- golden file/],
  ['json', '{"$text":["a"]}', { $text: ['a'] }, /holds text, but the value is JSON/],
  ['json', '1\n', '1\n', /holds JSON, but the value is text\.\n\nIf/],
  ['bin', 'a', 'a', /holds bytes, but the value is text\.\n\nIf/],
  ['txt', 'a', Buffer.from('a'), /holds text, but the value is bytes\.\n\nIf/],
  ['txt', 'a\n', 'b\n', /\.txt\n\n- golden file[^]*\+ b\n\nIf/],
  ['txt', '<time-1> <time-1>', '<time-1> <time-12>', /Only the numbers.*{ numbered: false }/],
  ['json', '', {}, /\.json: not valid JSON: Unexpected end/],
  ['json', '{\n"a": "<<<<<<< ",\nb\n}\n', {}, /\.json:3: not valid JSON: Expected/],
])('the %s file %j does not match %j', async ([kind, stored, value, message], t) => {
  expect((await errorFor(t, kind, stored, value)).message).toMatch(message);
});

test.for([
  [10_000, 10_000, true],
  [10_000, 10_001, false],
  [0, 1, false],
  [1, 0, false],
] as const)('an editor gets texts of %i and %i characters: %s', async ([one, other, gets], t) => {
  const [expected, actual] = ['a'.repeat(one), 'b'.repeat(other)];
  const error = await errorFor(t, 'txt', expected, actual);
  expect({ ...error }).toEqual(gets ? { expected, actual, showDiff: false } : {});
});
