import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { refuse, UsageError, writeAtomically } from '@kit/core';
import { stringify } from 'yaml';
import { CONFIG_NAMES } from '../config/find.js';
import { KEYS, type Setting } from '../config/keys.js';
import { findUp, isPath, relativePath, statOf } from '../paths.js';
import type { Arguments } from './arguments.js';
import { asSource } from './load-config.js';
import type { Terminal } from './terminal.js';

const SCHEMA = 'node_modules/@kit/mockgen/schema.json';

/** Writes a config that mocks the given sources, or else all of `src`. */
export function init(
  { config, sources, names, flags }: Arguments,
  { cwd, stdout }: Terminal,
): void {
  const file = resolve(cwd, config ?? CONFIG_NAMES[0]);
  const folder = dirname(file);
  const taken = (config ? [file] : CONFIG_NAMES.map((name) => join(cwd, name))).find((path) =>
    existsSync(path),
  );
  if (taken) refuse(relativePath(cwd, taken), 'it exists already. Edit it, or delete it first.');

  const given = sources.length > 0 ? sources : [existsSync(join(cwd, 'src')) ? './src' : '.'];
  const packages = given.map((argument): [string, unknown] => {
    const source = asSource(argument, cwd);
    const stats = isPath(source) ? statOf(resolve(cwd, source)) : undefined;
    if (isPath(source) && !stats) throw new UsageError(`there is no file or folder ${source}.`);
    const path = relativePath(folder, resolve(cwd, source));
    const settings = {
      ...(names.length === 0 && { all: true }),
      ...(stats?.isDirectory() && { recursive: true }),
    };
    const entry = {
      ...(Object.keys(settings).length > 0 && { config: settings }),
      ...(names.length > 0 && {
        interfaces: Object.fromEntries(names.map((name) => [name, null])),
      }),
    };
    return [!stats ? source : isPath(path) ? path : `./${path}`, entry];
  });
  const content = {
    ...Object.fromEntries(
      (['dir', 'filename', 'mockname'] as const).map((key) => [key, KEYS[key].initial]),
    ),
    ...Object.fromEntries(
      Object.entries<Setting>(flags).map(([key, { written }]) => [key, written]),
    ),
    packages: Object.fromEntries(packages),
  };
  const schema = relativePath(folder, findUp(folder, SCHEMA) ?? join(folder, SCHEMA));
  const yaml = stringify(content, { nullStr: '', singleQuote: true, lineWidth: 0 });
  writeAtomically(file, `# yaml-language-server: $schema=${schema}\n${yaml}`);
  stdout.write(`Wrote ${relativePath(cwd, file)}. Run kit-mockgen to generate the mocks.\n`);
}
