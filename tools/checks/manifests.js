// An install from git gets the root package alone, so it must list what its packages need and
// offer. With --write this brings each package.json up to date.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';

const read = (path) => JSON.parse(readFileSync(path, 'utf8'));
const sorted = (entries) => Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));

function fail(problem) {
  console.error(problem);
  process.exitCode = 1;
}

const packages = readdirSync('packages').map((name) => [
  `packages/${name}`,
  read(`packages/${name}/package.json`),
]);
const needed = packages.flatMap(([, { dependencies = {} }]) => Object.entries(dependencies));
const shipped = packages
  .flatMap(([, { files }]) => ['package.json', ...files])
  .map((each) => each.replace(/^!?/, '$&packages/*/') + (each.includes('.') ? '' : '/**'));
const expected = {
  // Exclusions come last.
  files: [...new Set(shipped)].sort().reverse(),
  bin: sorted(
    packages.flatMap(([folder, { bin = {} }]) =>
      Object.entries(bin).map(([name, file]) => [name, `${folder}/${file}`]),
    ),
  ),
  dependencies: sorted([
    ...packages.map(([folder, { name }]) => [name, `file:${folder}`]),
    ...needed,
  ]),
};

for (const [name, range] of needed) {
  // npm looks a dependency up in the registry even when its tarball is in the same command.
  if (name.startsWith('@kit/')) fail(`${name} must be an optional peer, not a dependency.`);
  if (expected.dependencies[name] !== range)
    fail(`The packages ask for ${name} in different ranges. Give them one.`);
}

function settle(path, fields) {
  const before = read(path);
  const after = JSON.parse(JSON.stringify({ ...before, ...fields }));
  if (process.argv.includes('--write'))
    writeFileSync(path, `${JSON.stringify(after, undefined, 2)}\n`);
  else if (!isDeepStrictEqual(before, after))
    fail(`${path} is out of date. Run: node tools/checks/manifests.js --write && npm install`);
}

settle('package.json', expected);
// TypeScript's node10 resolution, which NestJS projects use, does not read `exports`.
for (const [folder, { exports }] of packages) {
  const subpaths = Object.entries(exports)
    .filter(([path, { types }]) => path !== '.' && types !== undefined)
    .map(([path, { types }]) => [path.slice(2), [types]]);
  settle(`${folder}/package.json`, {
    types: exports['.']?.types,
    typesVersions: subpaths.length === 0 ? undefined : { '*': Object.fromEntries(subpaths) },
  });
}
if (/"resolved": "https?:/.test(readFileSync('package-lock.json', 'utf8')))
  fail('package-lock.json names a registry.');
