import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from './evaluate.js';
import { parse } from './parse.js';

const variables = { Name: 'HTTPUserRepo', Path: '/a/b/ports.ts' };
const expand = (source: string) =>
  evaluate(parse(source, Object.keys(variables)), variables, { TEAM: 'core' });

test.for([
  ['plain }} text', 'plain }} text'],
  ['{{.Name}}-{{ .Name | lower }}-{{upper .Name}}', 'HTTPUserRepo-httpuserrepo-HTTPUSERREPO'],
  [
    '{{.Name|camelcase}} {{.Name|snakecase}} {{.Name|kebabcase}}',
    'httpUserRepo http_user_repo http-user-repo',
  ],
  ['{{"S3Store" | kebabcase}} {{"über_größe" | camelcase}}', 's3-store überGröße'],
  ['{{.Name | firstLower}} {{"abc" | firstUpper}}', 'hTTPUserRepo Abc'],
  [
    '{{trim "_-" "-_a_b_"}} {{trimLeft "_" "__a_"}} {{trimRight "_" "_a__"}}{{trim "_" "__"}}',
    'a_b a_ _a',
  ],
  ['{{.Name | trimPrefix "HTTP" | trimSuffix "Repo" | trimSuffix "x" | trimSuffix ""}}', 'User'],
  ['{{trimSpace " a "}}', 'a'],
  [
    '{{replace "a" "$&" 2 "aaa"}} {{replace "a" "b" -1 "aaa"}} {{"a.a" | replaceAll "." "/"}}',
    '$&$&a bbb a/a',
  ],
  ['{{.Path | split "/" | join "_"}} {{index (split "/" .Path) 1}}', '_a_b_ports.ts a'],
  [
    '{{contains "User" .Name}} {{hasPrefix "User" .Name}} {{.Name | hasSuffix "Repo"}}',
    'true false true',
  ],
  ['{{matchString `^\\w+$` .Name}} {{quoteMeta "a.b+"}}', 'true a\\.b\\+'],
  [
    '{{base .Path}} {{dir .Path}} {{dir "a/b/"}} {{dir "a"}} {{clean "a//b/../c/"}}',
    'ports.ts /a/b a/b . a/c',
  ],
  [
    '{{getenv "TEAM"}}{{getenv "constructor"}} {{expandEnv "$TEAM/${TEAM}s/$NONE"}}',
    'core core/cores/',
  ],
  ['{{if eq .Name "x"}}a{{else if not (getenv "NONE")}}b{{else}}c{{end}}!', 'b!'],
  ['{{if ""}}a{{else}}{{if .Name}}b{{end}}{{end}}', 'b'],
  ['a {{- "b" -}} c{{/* }} */}} {{- /* x */ -}} d{{"}}"}}', 'abcd}}'],
])('%s', ([source, text]) => {
  expect(expand(source!)).toBe(text);
});

test.for([
  ['{{.Nmae}}', 'there is no variable ".Nmae" here. Did you mean ".Name"?'],
  [
    '{{if ""}}{{.Name | snake_case}}{{end}}',
    'there is no function "snake_case". Did you mean "snakecase"?',
  ],
  ['{{Name}}', 'write .Name, with a dot'],
  ['{{.Name', 'is not closed'],
  ['{{(.Name}}', 'a "(" is not closed'],
  ['{{}}', 'a value is missing'],
  ['{{.Name .Name}}', '.Name is out of place'],
  ['{{lower upper .Name}}', 'put the call to upper in parentheses'],
  ['{{.Name | trimSuffix}}', 'trimSuffix takes (text, text), but is given 1'],
  ['{{join "/" .Name}}', 'join takes (text, list), but is given (text, text)'],
  ['{{split "/" .Path}}', 'it gives a list'],
  ['{{index (split "/" .Path) 9}}', 'no item 9'],
  ['{{matchString "\\w" .Name}}', 'has an unknown escape'],
  ['{{if .Name}}', 'has no {{end}}'],
  ['{{end}}', 'has no {{if}}'],
  [`{{${'('.repeat(3000)}}}`, 'longer than 2000'],
  [`{{.Name${' | replaceAll "" "xx"'.repeat(30)}}}`, 'over 4096'],
])('refuses bad template %#', ([source, problem]) => {
  expect(() => expand(source!)).toThrow(problem);
});

test('any text survives as a literal', () => {
  const survives = (text: string) => expand(`<{{ ${JSON.stringify(text)} }}>`) === `<${text}>`;

  expect(
    fc.check(fc.property(fc.string({ unit: 'binary' }), survives), { seed: 1 }).counterexample,
  ).toBeNull();
});

test('any mix of tokens gives text or a worded error, and never crashes', () => {
  const token = fc.constantFrom(
    ...'{{ }} {{- -}} if else end ( ) | . .Name " ` "a" 1 lower split index /* */'.split(' '),
  );
  const action = fc.array(token, { maxLength: 6 }).map((words) => `{{${words.join(' ')}}}`);
  const property = fc.property(fc.array(fc.oneof(action, token), { maxLength: 5 }), (pieces) => {
    try {
      expand(pieces.join(''));
    } catch (error) {
      expect((error as Error).name).toBe('Error');
    }
  });

  fc.assert(property, { seed: 1, numRuns: 3000 });
});
