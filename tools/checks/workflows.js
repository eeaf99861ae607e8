// The workflows cannot be run outside GitHub, so this checks all that can be read from them.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createLinter } from 'actionlint';
import { parse } from 'yaml';

const FOLDER = '.github/workflows';
const TEMPLATES = 'packages/tiers/templates';
const read = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');

async function* problemsOf(name) {
  const text = read(`${FOLDER}/${name}`);
  const template = read(`${TEMPLATES}/workflows/${name}`);
  if (template !== '' && template !== text) yield `it differs from ${TEMPLATES}/workflows/${name}`;
  if (text === '') return;
  for (const { line, message } of (await createLinter())(text, name))
    yield `line ${line}: ${message}`;

  const { permissions, jobs } = parse(text);
  const makefiles = read(`${TEMPLATES}/kit.mk`) + (template === '' ? read('Makefile') : '');
  if (JSON.stringify(permissions) !== '{"contents":"read"}') yield 'it must have read access only';
  for (const [id, job] of Object.entries(jobs)) {
    if (job.permissions !== undefined) yield `${id} widens its permissions`;
    for (const { run = '' } of job.steps) {
      if (run.includes('${{')) yield `${id} puts an expression into a shell line; pass it in env`;
      for (const [, target] of run.matchAll(/\bmake (?:-s )?([a-z][\w-]*)/g)) {
        if (!makefiles.includes(`\n${target}:`))
          yield `${id} calls make ${target}, which does not exist`;
      }
    }
  }
}

for (const name of new Set([...readdirSync(FOLDER), ...readdirSync(`${TEMPLATES}/workflows`)])) {
  for await (const problem of problemsOf(name)) {
    console.error(`${FOLDER}/${name}: ${problem}`);
    process.exitCode = 1;
  }
}
