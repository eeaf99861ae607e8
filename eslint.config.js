import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import vitest from '@vitest/eslint-plugin';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import floors from './tools/eslint/floors.js';
import noCircles from './tools/eslint/no-circles.js';

const tests = [
  '**/*.{test,test-d,engine,image,bench,mock}.ts',
  '**/test/**',
  '**/vitest*.config.ts',
];

/** What a package's source may import beside `core`. */
const mayImport = { db: ['containers'], load: ['bench'] };

const reachingOut = {
  regex: String.raw`^(\.\./)+(packages|apps|tools|[\w-]+/(src|dist))/`,
  message: 'Import another workspace by its name, not by a path.',
};
const anApp = { regex: '^@example/', message: 'No package imports an app.' };

/** Bans the patterns in static imports and in import() alike. */
function forbid(...patterns) {
  return {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-syntax': [
      'error',
      ...patterns.flatMap(({ regex, message }) =>
        ['value', 'quasis.0.value.cooked'].map((text) => ({
          selector: `ImportExpression[source.${text}=/${regex.replaceAll('/', '\\x2F')}/]`,
          message,
        })),
      ),
      { selector: 'ExportAllDeclaration', message: 'Name each export.' },
    ],
  };
}

function packageImports(name, folder = '', ...more) {
  const allowed = ['core', ...(mayImport[name] ?? [])];
  return {
    files: [`packages/${name}/${folder}**/*.ts`],
    ignores: tests,
    rules: forbid(reachingOut, anApp, ...more, {
      regex: `^@kit/(?!(${allowed.join('|')})($|/))`,
      message: `Outside its tests, ${name} may import only: ${allowed.join(', ')}.`,
    }),
  };
}

const pastTheBroker = {
  regex: String.raw`^#broker$|^(\.\./)+(broker/(?!protocol|server)|isolation/|rollback/|proxy/)`,
  message:
    "That runs in the broker's thread. This folder sees only broker/protocol.ts and server.ts.",
};

export default defineConfig(
  {
    ignores: [
      '**/dist',
      '**/testdata',
      'coverage',
      '**/reports',
      '.nx',
      'tools/install-check/{project,nest}',
    ],
  },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['**/*.{ts,mts}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
      '@typescript-eslint/require-await': 'off',
    },
  },
  { files: ['packages/**/*.ts'], rules: forbid(reachingOut, anApp) },
  readdirSync(new URL('packages', import.meta.url)).map((name) => packageImports(name)),
  packageImports('db', 'src/{jest,client,setup,environment}/', pastTheBroker),
  {
    files: ['{packages,apps}/*/src/**/*.{ts,mts}'],
    plugins: { kit: { rules: { floors, 'no-circles': noCircles } } },
    rules: { 'kit/no-circles': 'error' },
  },
  { files: ['packages/*/src/**/*.{ts,mts}'], ignores: tests, rules: { 'kit/floors': 'error' } },
  {
    files: ['apps/**/*.ts'],
    ignores: tests,
    rules: forbid(reachingOut, { regex: '^@kit/', message: 'Apps use Kit in their tests only.' }),
  },
  {
    files: tests,
    plugins: { vitest },
    rules: {
      'vitest/no-disabled-tests': 'error',
      'vitest/no-focused-tests': 'error',
      'vitest/no-identical-title': 'error',
      'vitest/valid-expect': ['error', { maxArgs: 2 }],
      // Tests carry no annotations, so values of an inferred `any` are normal there.
      '@typescript-eslint/explicit-function-return-type': 'off',
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-unsafe-argument': 'off',
      '@typescript-eslint/no-unsafe-assignment': 'off',
      '@typescript-eslint/no-unsafe-call': 'off',
      '@typescript-eslint/no-unsafe-member-access': 'off',
      '@typescript-eslint/no-unsafe-return': 'off',
      '@typescript-eslint/unbound-method': 'off',
    },
  },
);
