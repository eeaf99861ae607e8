import { messageOf, refuse, suggest } from '@kit/core';
import { parse, type Part } from '../expand/parse.js';
import { isPath } from '../paths.js';

const LEVELS = ['top', 'package', 'interface'] as const;
export type Level = (typeof LEVELS)[number];
export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;

const VARIABLES = [
  'ConfigDir',
  'InterfaceDir',
  'InterfaceDirRelative',
  'InterfaceFile',
  'InterfaceName',
  'PackageName',
  'PackagePath',
] as const;
export type Variables = Record<(typeof VARIABLES)[number], string>;

export interface TypeName {
  source: string;
  name: string;
}

interface Shapes {
  switch: boolean;
  text: string;
  list: string[];
}
export type Written = Shapes[keyof Shapes];

export interface Definition<T = unknown> {
  shape: keyof Shapes;
  /** The narrowest level at which the key means something. */
  downTo: Level;
  about: string;
  initial?: Written;
  /** Checks what was written, and gives it in the form that the generator uses. */
  read(written: never): T;
}

function key<S extends keyof Shapes, T>(
  shape: S,
  downTo: Level,
  about: string,
  read: (written: Shapes[S]) => T,
): Definition<T | undefined> & { or(initial: Shapes[S]): Definition<T> } {
  const definition = { shape, downTo, about, read };
  return { ...definition, or: (initial) => ({ ...definition, initial }) };
}

const asIs = <T>(written: T): T => written;
const toggle = (about: string): Definition<boolean> =>
  key('switch', 'package', about, asIs).or(false);
const regex = (source: string): RegExp => new RegExp(source, 'u');

function pathTemplate(source: string): Part[] {
  // Such a path would hold the folder of the checkout, and so differ between machines.
  const [, absolute] = /^[^{]+\{\{\s*(\.(?:Interface|Config)Dir)\s*\}\}/.exec(source) ?? [];
  if (absolute)
    throw new Error(`${absolute} is absolute. Put it first, or use .InterfaceDirRelative.`);
  return parse(source, [...VARIABLES, 'MockName']);
}

function templateName(name: string): string {
  if (name === 'mock' || name === 'funcs' || isPath(name)) return name;
  throw new Error(
    `give mock, funcs, or a path such as ./stub.js.${suggest(name, ['mock', 'funcs'])}`,
  );
}

function replacement(rule: string): { from: TypeName; to: TypeName } {
  const [, source, name, toSource, toName] =
    /^([^=]+)#([^#=\s]+)\s*=\s*([^=]+)#([^#=\s]+)$/.exec(rule.trim()) ?? [];
  if (source === undefined) throw new Error(`write "${rule}" as source#Type=source#Type.`);
  return { from: { source, name: name! }, to: { source: toSource!, name: toName! } };
}

function logLevel(name: string): (typeof LOG_LEVELS)[number] {
  const level = LOG_LEVELS.find((known) => known === name);
  if (level === undefined)
    throw new Error(`there is no level "${name}".${suggest(name, LOG_LEVELS)}`);
  return level;
}

/** Every setting. The config reader, the flags, the variables, --help and schema.json follow it. */
export const KEYS = {
  all: toggle('Mock every exported type.'),
  recursive: toggle('Read the subfolders of a folder too.'),
  exclude: key('list', 'package', 'Files, folders or globs to leave out.', asIs).or([]),
  'include-regex': key('text', 'package', 'Mock the types whose names match.', regex),
  'exclude-regex': key('text', 'package', 'Leave out the types whose names match.', regex),
  'include-auto-generated': toggle('Read files that are marked as generated too.'),
  'disable-func-mocks': toggle('Leave out function types.'),
  tsconfig: key('text', 'package', 'The tsconfig to use, instead of the nearest.', asIs),
  dir: key('text', 'interface', 'The folder of the mock, as a template.', pathTemplate).or(
    '{{.InterfaceDir}}/mocks',
  ),
  filename: key('text', 'interface', 'The file of the mock, as a template.', pathTemplate).or(
    '{{.InterfaceName | kebabcase}}.mock.ts',
  ),
  mockname: key('text', 'interface', 'The name of the factory, as a template.', (source) =>
    parse(source, VARIABLES),
  ).or('mock{{.InterfaceName}}'),
  template: key('text', 'interface', 'mock, funcs, or the path of a module.', templateName).or(
    'mock',
  ),
  'boilerplate-file': key('text', 'interface', 'A file of text to put above the code.', asIs),
  'replace-type': key('list', 'interface', 'Types to swap: source#Type=source#Type.', (rules) =>
    rules.map(replacement),
  ).or([]),
  'log-level': key('text', 'top', `One of ${LOG_LEVELS.join(', ')}.`, logLevel).or('info'),
};

export type Key = keyof typeof KEYS;
export const KEY_NAMES = Object.keys(KEYS) as Key[];

export interface Setting<T = unknown> {
  value: T;
  written: Written | undefined;
  /** A file and line, a flag, a variable, or `default`. */
  where: string;
  /** The folder that a relative path starts from. */
  base: string;
}

export type Settings = {
  [K in Key]: (typeof KEYS)[K] extends Definition<infer T> ? Setting<T> : never;
};
export type Layer = Partial<Settings>;

export function keysAt(level: Level): Key[] {
  return KEY_NAMES.filter((name) => LEVELS.indexOf(KEYS[name].downTo) >= LEVELS.indexOf(level));
}

/** A layer of one setting. */
export function layerOf(
  name: Key,
  written: Written | undefined,
  where: string,
  base: string,
): Layer {
  if ([written].flat().includes(''))
    refuse(where, `${name} is empty. Give it a value, or remove it.`);
  try {
    const value = written === undefined ? undefined : KEYS[name].read(written as never);
    return { [name]: { value, written, where, base } };
  } catch (error) {
    return refuse(where, `${name}: ${messageOf(error)}`);
  }
}

/** Later layers win. */
export function merge(layers: Layer[]): Layer {
  return Object.assign({}, ...layers) as Layer;
}

export function defaults(base: string): Settings {
  return merge(
    KEY_NAMES.map((name) => layerOf(name, KEYS[name].initial, 'default', base)),
  ) as Settings;
}
