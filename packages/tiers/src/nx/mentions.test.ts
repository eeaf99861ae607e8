import fc from 'fast-check';
import { expect, test } from 'vitest';
import { empty, targetsIn } from '../../test/infer.js';

const json = JSON.stringify;
const WORKSPACE = {
  'package.json': json({ workspaces: ['p/*'] }),
  ...Object.fromEntries(
    ['a', 'b', 'c'].map((p) => [`p/${p}/package.json`, json({ name: `@s/${p}` })]),
  ),
  ...empty('p/a/vitest.config.ts', 'p/a/a.test.ts', 'p/a/prompt.md', 'p/b/b.md', 'docs/api.md'),
};
const declares = (name, other) => ({
  [`p/${name}/package.json`]: json({ name: `@s/${name}`, dependencies: { [`@s/${other}`]: '*' } }),
});
const paths = (map) => `// A comment\n${json({ compilerOptions: { paths: map } })}`;

/** The projects and the Markdown that the unit tier of `a` takes by their paths. */
function added(files) {
  const { inputs } = targetsIn({ ...WORKSPACE, ...files })['p/a']['test:unit'];
  return inputs
    .flatMap((input) => /^{workspaceRoot}\/(.*\.md$|p\/\w(?=\/\*\*\/\*$))/.exec(input)?.[1] ?? [])
    .sort();
}

test.for([
  [{ 'p/a/src/greet.ts': "import text from '../prompt.md?raw';" }, ['p/a/prompt.md']],
  [{ 'p/a/test/read.ts': "readFileSync(join(top, 'docs', 'api.md'));" }, ['docs/api.md']],
  [{ ...declares('a', 'b'), 'p/b/b.ts': "read('b.md');" }, ['p/b/b.md']],
  [
    { 'p/a/project.json': json({ implicitDependencies: ['@s/b'] }), 'p/b/b.ts': "read('b.md');" },
    ['p/b/b.md'],
  ],
  [
    { 'p/a/a.test.ts': "import '../../test/up.js';", 'test/up.ts': "read('api.md');" },
    ['docs/api.md'],
  ],
  [{ 'p/b/b.ts': "read('b.md');", 'tools/site.js': "read('api.md');" }, []],
  [{ 'p/a/a.e2e.test.ts': "read('api.md');" }, []],
])('a tier depends on the prose that its code may read: %j', ([files, expected]) => {
  expect(added(files)).toEqual(expected);
});

test.for([
  [{ 'p/a/a.test.ts': "import { n } from '../b/src/n.js';" }, ['p/b']],
  [{ 'p/a/a.ts': "import { n } from '@s/b/src/n.js';" }, ['p/b']],
  [{ 'p/a/a.ts': 'await import(`@s/b/${name}.js`); require("@s/c");' }, ['p/b', 'p/c']],
  [{ 'p/a/a.ts': "new URL('../b/', import.meta.url);" }, ['p/b']],
  [
    { 'p/a/a.ts': "import 'money';", 'tsconfig.base.json': paths({ money: ['./p/b/index.ts'] }) },
    ['p/b'],
  ],
  [{ 'p/a/a.ts': "import '~/c/n';", 'p/a/tsconfig.json': paths({ '~/*': ['../*'] }) }, ['p/c']],
  [{ 'p/a/a.ts': "import '@s/b';", ...declares('b', 'c') }, ['p/b', 'p/c']],
  [{ ...declares('a', 'b'), 'p/b/b.ts': "import '@s/c'; import '@s/a';" }, ['p/c']],
  [{ ...declares('a', 'b'), ...declares('b', 'c'), 'p/a/a.ts': "import '@s/c';" }, []],
  [{ ...declares('a', 'b'), 'p/b/b.test.ts': "import '@s/c';" }, []],
  [{ 'p/a/a.ts': "read('../b/pacts', '../c/pacts/c-a.json');" }, []],
  [{ 'p/a/a.ts': "import '@s/bee'; log('@s/b'); read('../../../../b');" }, []],
  [
    {
      'p/a/a.ts': "import '@s/b';",
      'package.json': json({ workspaces: ['p/*'], devDependencies: { '@nx/js': '*' } }),
    },
    [],
  ],
])(
  'a tier depends on the projects that it imports, and Nx does not see: %j',
  ([files, expected]) => {
    expect(added(files)).toEqual(expected);
  },
);

test('an import is found on its line, whatever text is around it', () => {
  const parts = ["'", '"', '`', '../', './', '/', '*', '@s', 'import ', '(', '${', '\n', '?'];
  const text = fc.string({ unit: fc.constantFrom(...parts) });
  fc.assert(
    fc.property(text, text, fc.constantFrom('../b/n.js', '@s/b'), (before, after, specifier) => {
      const source = `${before}\nimport '${specifier}';\n${after}`;
      expect(added({ 'p/a/a.ts': source, 'tsconfig.json': before })).toContain('p/b');
    }),
    { seed: 1, numRuns: 60 },
  );
});
