// Checks that each `ts` block of the manual is cut from a file that runs, and that links lead somewhere.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const linesOf = (text) =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);

function* blockProblems(text) {
  for (const [, source, code] of text.matchAll(
    /(?:<!-- from: (\S+) -->\s*)?^```ts\n(.*?)^```/gms,
  )) {
    const lines = linesOf(code);
    if (source === undefined || !existsSync(source)) {
      yield `the block that starts "${lines[0]}" needs <!-- from: a file that exists -->`;
      continue;
    }
    const original = linesOf(readFileSync(source, 'utf8'));
    let at = 0;
    const missing = lines.find((line) => (at = original.indexOf(line, at) + 1) === 0);
    if (missing !== undefined) yield `"${missing}" is not in ${source}, or not in that order`;
  }
}

function* linkProblems(page, text) {
  for (const [, path, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
    const target = path === '' ? page : join(dirname(page), path);
    if (!existsSync(target)) yield `${path} does not exist`;
    else if (anchor !== undefined) {
      const headings = readFileSync(target, 'utf8').match(/(?<=^#+ ).*/gm) ?? [];
      const slugs = headings.map((each) =>
        each
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
      if (!slugs.includes(anchor)) yield `${target} has no heading #${anchor}`;
    }
  }
}

/** Neither the @kit scope nor the commands' names are ours on the public registry. */
function* registryProblems(text) {
  for (const [command] of text.matchAll(
    /npx (?:--no )?kit-\w+|(?:npm (?:i|install|add)|npx) (?:-\S+ )*@kit\/\w+/g,
  )) {
    yield `"${command}" could fetch from the registry; use npx --no --, or a tarball`;
  }
}

const packagePages = readdirSync('packages').map((name) => `packages/${name}/README.md`);
for (const page of [
  ...packagePages,
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]) {
  const text = readFileSync(page, 'utf8');
  for (const problem of [
    ...(packagePages.includes(page) ? [] : blockProblems(text)),
    ...linkProblems(page, text),
    ...registryProblems(text),
  ]) {
    console.error(`${page}: ${problem}`);
    process.exitCode = 1;
  }
}
