// Runs the named suites, or all, each in a process of its own, and rewrites their sections of
// docs/performance.md. With --print it leaves the page alone.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { format } from 'prettier';
import { section, withSection } from './report.js';
import type { Suite } from './suite.js';

const PAGE = new URL('../../../docs/performance.md', import.meta.url);
const known = readdirSync(new URL('suites', import.meta.url))
  .filter((file) => file.endsWith('.js'))
  .map((file) => file.slice(0, -'.js'.length))
  .sort((a, b) => Number(b === 'run') - Number(a === 'run'));
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { print: { type: 'boolean' }, here: { type: 'string' } },
});

async function runHere(name: string): Promise<void> {
  const { default: suite } = (await import(`./suites/${name}.js`)) as { default: Suite };
  const text = await format(section(name, suite, await suite.run()), { parser: 'markdown' });
  console.log(text);
  if (!values.print) writeFileSync(PAGE, withSection(readFileSync(PAGE, 'utf8'), text));
}

const unknown = positionals.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exitCode = 2;
} else if (values.here !== undefined) {
  await runHere(values.here);
} else {
  for (const name of positionals.length > 0 ? positionals : known) {
    const args = [fileURLToPath(import.meta.url), '--here', name];
    if (values.print) args.push('--print');
    execFileSync(process.execPath, ['--expose-gc', ...args], { stdio: 'inherit' });
  }
}
