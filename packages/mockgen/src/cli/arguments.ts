import { parseArgs, type ParseArgsConfig } from 'node:util';
import { suggest, UsageError } from '@kit/core';
import { KEY_NAMES, KEYS, layerOf, merge, type Layer, type Written } from '../config/keys.js';

const COMMANDS = ['init', 'showconfig'] as const;
const MODES = ['check', 'dry-run', 'print'] as const;

export interface Arguments {
  command: (typeof COMMANDS)[number] | 'generate' | 'help';
  mode: (typeof MODES)[number] | 'write';
  config: string | undefined;
  names: string[];
  sources: string[];
  flags: Layer;
}

const OPTIONS: NonNullable<ParseArgsConfig['options']> = {
  help: { type: 'boolean', short: 'h' },
  config: { type: 'string' },
  name: { type: 'string', multiple: true },
};
for (const mode of MODES) OPTIONS[mode] = { type: 'boolean' };
for (const key of KEY_NAMES) {
  const { shape } = KEYS[key];
  OPTIONS[key] = { type: shape === 'switch' ? 'boolean' : 'string', multiple: shape === 'list' };
  if (shape === 'switch') OPTIONS[`no-${key}`] = { type: 'boolean' };
}

const PLACEHOLDERS = { switch: '', text: ' <text>', list: ' <item>' };

export const HELP = `Generates typed mocks from .mockgen.yaml.

Usage:
  kit-mockgen [options]                    generate what the config lists
  kit-mockgen --name <Type> <source>       one type, without a config
  kit-mockgen --all <source>               every type, without a config
  kit-mockgen init [source]                write a first config
  kit-mockgen showconfig [--name <Type>]   print each setting, and where it comes from

A source is a file, a folder or an npm package.

Options:
  --config <file>             The config to use, instead of the nearest.
  --name <Type>               Only this type. Can be repeated.
  --check                     Write nothing. Exit 1 on stale, missing or orphaned mocks.
  --dry-run                   Write nothing. List what would change.
  --print                     Write nothing. Print the code.

Settings, each also a config key and a MOCKGEN_* variable. --no-<switch> turns a switch off.
${KEY_NAMES.map((key) => `  --${key}${PLACEHOLDERS[KEYS[key].shape]}`.padEnd(30) + KEYS[key].about).join('\n')}
`;

export function parseArguments(args: string[], cwd: string): Arguments {
  const how = { args, options: OPTIONS, allowPositionals: true };
  for (const token of parseArgs({ ...how, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option' || Object.hasOwn(OPTIONS, token.name)) continue;
    const known = Object.keys(OPTIONS).map((name) => `--${name}`);
    throw new UsageError(`there is no option ${token.rawName}.${suggest(token.rawName, known)}`);
  }
  const { values, positionals } = parseArgs(how);
  const command = COMMANDS.find((name) => name === positionals[0]);
  const modes = MODES.filter((mode) => values[mode]);
  if (modes.length + (command ? 1 : 0) > 1) {
    const both = [...(command ? [command] : []), ...modes.map((mode) => `--${mode}`)];
    throw new UsageError(`${both.join(' and ')} do not go together. Choose one.`);
  }
  const flags = KEY_NAMES.map((key) => {
    if (values[`no-${key}`]) return layerOf(key, false, `--no-${key}`, cwd);
    return values[key] === undefined ? {} : layerOf(key, values[key] as Written, `--${key}`, cwd);
  });
  return {
    command: values['help'] ? 'help' : (command ?? 'generate'),
    mode: modes[0] ?? 'write',
    config: values['config'] as string | undefined,
    names: [...new Set(values['name'] as string[] | undefined)],
    sources: positionals.slice(command ? 1 : 0),
    flags: merge(flags),
  };
}
