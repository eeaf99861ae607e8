// Changes a package's deciding code in one small way at a time, and counts what its tests notice.
import { createHash } from 'node:crypto';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { basename, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { globSync } from 'tinyglobby';
import { failingAlone } from './alone.js';
import { score } from './score.js';
import { TARGETS } from './targets.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { package: { type: 'string', default: '' }, incremental: { type: 'boolean' } },
});
const name = values.package;

function refuse(problem) {
  console.error(problem);
  process.exit(2);
}

if (!Object.hasOwn(TARGETS, name)) {
  const problem = name === '' ? 'Name a package' : `"${name}" has no list of files to mutate`;
  refuse(`${problem}. Set PACKAGE to one of: ${Object.keys(TARGETS).join(', ')}.`);
}

const source = `packages/${name}/src`;
const inSource = (patterns, ...ignore) => globSync(patterns, { cwd: source, ignore }).sort();

function filesOf(pattern) {
  const found = inSource(pattern, '**/*.{test,test-d,engine}.ts');
  if (found.length === 0) refuse(`No source file in ${source} matches "${pattern}".`);
  return found;
}

const patterns = positionals.length > 0 ? positionals : TARGETS[name].files;
const files = [...new Set(patterns.flatMap(filesOf))];
const tests = inSource(TARGETS[name].tests, '**/*.integration.test.ts');
const root = process.cwd();
const output = join(root, 'reports/mutation', name);

/** Stryker's own sandbox is at another depth, where a package's paths to the root lead nowhere. */
function copyWorkspace(to) {
  const isWanted = (path) =>
    basename(path) !== 'node_modules' &&
    (!path.endsWith('.test.ts') || tests.includes(relative(source, path)));
  const shared = ['tsconfig.*.json', 'packages/*/tsconfig.json', 'packages/core/test/*'];
  rmSync(to, { recursive: true, force: true });
  for (const path of [`packages/${name}`, ...globSync(shared)])
    cpSync(path, join(to, path), { recursive: true, filter: isWanted });
  cpSync(
    'tools/mutation/vitest.mutation.config.js',
    join(to, 'packages', name, 'vitest.config.ts'),
  );
}

/** Stryker notices a changed test, but not a changed helper, fixture or import. */
function hashOfAllButTests() {
  const hash = createHash('sha256');
  const patterns = [`packages/${name}/{src,test,testdata}/**`, 'packages/core/{src,test}/**'];
  for (const path of globSync(patterns, { ignore: ['**/*.test.ts', '**/node_modules'] }).sort())
    hash.update(`\0${path}\0`).update(readFileSync(path));
  return hash.digest('hex').slice(0, 12);
}

const installed = (module) =>
  pathToFileURL(createRequire(new URL('stryker/', import.meta.url)).resolve(module)).href;
const { Stryker } = await import(installed('@stryker-mutator/core'));

const copy = join(output, 'workspace');
copyWorkspace(copy);
const texts = new Map(files.map((file) => [file, readFileSync(join(source, file), 'utf8')]));
const incrementalFile = join(output, `incremental-${hashOfAllButTests()}.json`);
process.chdir(join(copy, 'packages', name));
const failing = await failingAlone();
if (failing.length > 0) {
  console.error(
    ['These tests do not pass when they run alone, with no mutant:', ...failing].join('\n  '),
  );
  process.exit(1);
}
const stryker = new Stryker({
  mutate: files.map((file) => `src/${file}`),
  inPlace: true,
  disableTypeChecks: false,
  plugins: [installed('@stryker-mutator/vitest-runner')],
  testRunner: 'vitest',
  concurrency: availableParallelism(),
  incremental: values.incremental ?? false,
  incrementalFile,
  reporters: ['progress-append-only', 'html'],
  htmlReporter: { fileName: join(output, 'index.html') },
  allowConsoleColors: false,
  logLevel: 'warn',
  warnings: { slow: false },
});
// Stryker has logged the cause, such as a test that fails without any mutant.
const results = await stryker.runMutationTest().catch(() => process.exit(1));
const mutants = results.map((each) => ({ ...each, file: relative('src', each.fileName) }));
process.chdir(root);
rmSync(copy, { recursive: true });

const { lines, problem } = score(texts, mutants);
for (const line of lines) console.log(line);
console.log(`The report is ${relative(root, join(output, 'index.html'))}.`);
if (problem !== undefined) {
  console.error(problem);
  process.exitCode = 1;
}
