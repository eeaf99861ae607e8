import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chosenIn } from './first-line.js';

test('the comment is found among any that open the file, however it is spaced', () => {
  const before = fc.array(
    fc.constantFrom('// Licence\n', '/* a\n b */\n', '\r\n', '// @vitest-environment node\r\n'),
  );
  const frame = fc.constantFrom(
    ['// ', '\n'],
    ['//', '\r\n'],
    ['/* ', ' */'],
    ['/**\n * ', '\n */'],
  );
  const words = fc.constantFrom('isolation=rollback per=test', "per = 'test', isolation=rollback ");
  const property = fc.property(
    fc.constantFrom('', '\uFEFF'),
    before,
    frame,
    words,
    (mark, comments, [open, close], text) => {
      const source = `${mark}${comments.join('')}${open}@kit-db ${text}${close}import 'a'; const s = '// @kit-db per=file';`;
      expect(chosenIn(source, 'a.ts')).toEqual({ isolation: 'rollback', per: 'test' });
    },
  );
  fc.assert(property, { seed: 1 });
});

test.for([
  ['// @kit-db per=tests', 'cannot follow "per=tests"'],
  ['// @kit-db rollback', 'cannot follow "rollback"'],
  ['// @kit-db per=test per=file', 'cannot follow "per=file"'],
  ['// @kit-db', 'cannot follow ""'],
  ["import 'a';\n// @kit-db per=test", 'Move it to the first line'],
] as const)('refuses %j', ([source, message]) => {
  expect(() => chosenIn(source, 'a.ts')).toThrow(message);
});
