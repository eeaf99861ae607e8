import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join, resolve } from 'node:path';
import { glob } from 'tinyglobby';
import { surroundingsOf, type Surroundings } from '../environment/for-migrations.js';
import type { GuardRules } from '../environment/guard.js';
import { assignVariables, type Environment } from '../environment/variables.js';
import type { Command } from './options.js';
import type { Step } from './template.js';

const OUTPUT_KEPT = 16_000;
const TIME_LIMIT_MINUTES = 15;
const CAUSE =
  "The command must take its connection from Kit's variables. Do not load a .env file over them, " +
  'and name any others that it reads in the `env` option.';

function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

/** The files that `inputs` match. A pattern that matches none would keep a stale template for good. */
async function inputFiles(inputs: readonly string[], root: string): Promise<string[]> {
  const options = { cwd: root, dot: true, absolute: true };
  for (const pattern of inputs) {
    if (!pattern.startsWith('!') && (await glob(pattern, options)).length === 0)
      throw new Error(`The input "${pattern}" matches no file under ${root}. Correct "inputs".`);
  }
  return (await glob([...inputs], options)).sort();
}

async function hashOf(
  { command, inputs }: Command,
  root: string,
  rules: GuardRules,
): Promise<string | undefined> {
  if (inputs === undefined) return undefined;
  // It holds what `npm run` runs, and the version of the tool.
  const manifest = foldersUpFrom(root)
    .map((folder) => join(folder, 'package.json'))
    .find(existsSync);
  const files = [
    ...(await inputFiles(inputs, root)),
    ...(manifest === undefined ? [] : [manifest]),
  ];
  const hash = createHash('sha256').update(JSON.stringify([command, root, rules.map]));
  for (const file of files) {
    hash.update(`\0${file}\0`);
    for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  }
  return hash.digest('hex');
}

function environmentFor({ variables, rules, own }: Surroundings, root: string): Environment {
  const env = { ...process.env };
  const preload = createRequire(import.meta.url).resolve('#preload');
  const path = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const bins = foldersUpFrom(resolve(root)).map((folder) => join(folder, 'node_modules/.bin'));
  assignVariables(env, {
    ...variables,
    [path]: [...bins, env[path]].join(delimiter),
    NODE_OPTIONS: `${env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(preload)}`.trim(),
    KIT_GUARD: JSON.stringify({ rules, own }),
  });
  return env;
}

async function run(command: string, url: string, root: string, rules: GuardRules): Promise<void> {
  const surroundings = surroundingsOf(url, rules, CAUSE);
  const child = spawn(command, {
    shell: true,
    cwd: root,
    env: environmentFor(surroundings, root),
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: TIME_LIMIT_MINUTES * 60_000,
    killSignal: 'SIGKILL',
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream
      .setEncoding('utf8')
      .on('data', (text: string) => (output = (output + text).slice(-OUTPUT_KEPT)));
    // What the shell started may hold the pipe after the shell was killed.
    child.on('exit', () => child.killed && stream.destroy());
  }
  const [code, signal] = (await once(child, 'close')) as [number | null, string | null];
  if (code === 0) return;
  const { password } = new URL(url);
  const how = child.killed
    ? `did not end within ${TIME_LIMIT_MINUTES} minutes`
    : `ended with ${signal ?? `exit code ${code}`}`;
  const shown = password === '' ? output : output.replaceAll(`:${password}@`, ':***@');
  throw surroundings.explain(
    new Error(`The command "${command}" ${how}. Its output ends:\n${shown.trim() || '(nothing)'}`),
  );
}

export async function commandStep(
  source: Command,
  root: string,
  rules: GuardRules,
): Promise<Omit<Step, 'option'>> {
  const hash = await hashOf(source, root, rules);
  return {
    label: `"${source.command}"`,
    hash,
    hasChanged: async () => (await hashOf(source, root, rules)) !== hash,
    run: (url) => run(source.command, url, root, rules),
  };
}
