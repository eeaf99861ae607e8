import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { refuse, suggest, UsageError } from '@kit/core';
import type { Config } from '../config/config.js';
import { environmentLayer } from '../config/environment.js';
import { findConfig } from '../config/find.js';
import { defaults } from '../config/keys.js';
import { readConfig } from '../config/read.js';
import { isPath, relativePath } from '../paths.js';
import type { Arguments } from './arguments.js';
import type { Terminal } from './terminal.js';

/** On the command line, a path needs no `./`. */
export function asSource(argument: string, cwd: string): string {
  return !isPath(argument) && existsSync(join(cwd, argument)) ? `./${argument}` : argument;
}

function fromCommandLine(
  { sources, names, flags, config }: Arguments,
  { cwd, env }: Terminal,
): Config {
  if (config !== undefined) throw new UsageError('give a source or --config, but not both.');
  const settings = { ...defaults(cwd), ...environmentLayer(env, cwd), ...flags };
  if (names.length === 0 && !settings.all.value && settings['include-regex'].value === undefined) {
    const word = sources[0]!;
    const hint = isPath(asSource(word, cwd)) ? '' : suggest(word, ['init', 'showconfig']);
    throw new UsageError(`to mock types of ${word}, add --name <Type> or --all.${hint}`);
  }
  const interfaces = names.map((name) => ({
    name,
    where: '--name',
    mocks: [{ where: '--name', settings }],
  }));
  const packages = sources.map((source) => ({
    source: asSource(source, cwd),
    where: source,
    settings,
    interfaces,
  }));
  return { file: undefined, folder: cwd, settings, packages };
}

/** The config file under the flags and the variables or, given a source, those two alone. */
export function loadConfig(args: Arguments, terminal: Terminal): Config {
  if (args.sources.length > 0) return fromCommandLine(args, terminal);
  const { cwd, env } = terminal;
  const given = args.config ?? (env['MOCKGEN_CONFIG'] || undefined);
  const path = given === undefined ? findConfig(cwd) : resolve(cwd, given);
  if (!existsSync(path)) refuse(given!, 'there is no such config.');
  const folder = realpathSync(dirname(path));
  const overrides = { ...environmentLayer(env, folder), ...args.flags };
  return readConfig(join(folder, basename(path)), relativePath(cwd, path), overrides);
}
