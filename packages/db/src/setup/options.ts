import { inspect } from 'node:util';
import type { StartPostgresOptions } from '@kit/containers';
import { checkOptions } from '@kit/core';
import { PARTS, type VariableMap } from '../environment/variables.js';
import { checkName, type FileMode } from './handover.js';

/** The project's own tool. It runs in a shell, from the project's root, with Kit's variables. */
export interface Command {
  command: string;
  /** Globs of the files that decide its result. With them, it runs again only when they change. */
  inputs?: string[];
}

/** A .sql file or a folder of them, from the project's root; a command; or a function of the database's URL. */
export type Source = string | Command | ((url: string) => unknown);

/** What makes the template, and what leads the application to its copies. */
export interface ServerOptions extends StartPostgresOptions {
  /** What builds the schema. A list runs in order. Default: the database is empty. */
  migrations?: Source | Source[];
  /** Rows that every test starts with. */
  seed?: Source | Source[];
  /** Variables to set beside `DATABASE_URL` and the `PG*` ones: `{ DB_HOST: 'host' }`. */
  env?: VariableMap;
  /** Variables, in the environment or a `.env` file, whose database the tests may really use. */
  allowConnectionsTo?: string[];
}

export interface SetupPostgresOptions extends ServerOptions {
  /** For a project with several databases: `database(t, { name })` picks one. */
  name?: string;
}

export interface PostgresOptions extends ServerOptions {
  /** `'reset'`, the default, has real sessions and commits. `'rollback'` never commits. */
  isolation?: FileMode['isolation'];
  /** `'file'`, the default, gives each test file a database. `'test'` also undoes each test. */
  per?: FileMode['per'];
}

const SERVER_OPTIONS = ['migrations', 'seed', 'env', 'allowConnectionsTo', 'image', 'version'];

function isText(value: unknown): value is string {
  return typeof value === 'string' && value.trim() !== '';
}

function isTexts(value: unknown): boolean {
  return Array.isArray(value) && value.every(isText);
}

function wrong(caller: string, option: string, wanted: string, got: unknown): TypeError {
  return new TypeError(`${caller}() needs "${option}" to be ${wanted}, but got ${inspect(got)}.`);
}

function checkSource(caller: string, option: string, source: unknown): void {
  if (typeof source === 'function' || isText(source)) return;
  const { command, inputs } = (source ?? {}) as Partial<Command>;
  if (!isText(command))
    throw wrong(
      caller,
      option,
      'a path, { command, inputs }, a function of the URL, or a list of those',
      source,
    );
  checkOptions(`${option} of ${caller}`, source, ['command', 'inputs']);
  if (inputs !== undefined && (!isTexts(inputs) || inputs.length === 0))
    throw wrong(caller, 'inputs', "a list of globs, such as ['db/migrations/**']", inputs);
}

function checkChoice(
  caller: string,
  option: string,
  value: unknown,
  choices: readonly string[],
): void {
  if (!choices.includes(value as string))
    throw wrong(caller, option, `one of '${choices.join("', '")}'`, value);
}

function checkServerOptions(caller: string, options: ServerOptions, more: string[]): void {
  checkOptions(caller, options, [...SERVER_OPTIONS, ...more]);
  for (const option of ['migrations', 'seed'] as const)
    if (options[option] !== undefined)
      for (const source of [options[option]].flat()) checkSource(caller, option, source);
  const { env = {}, allowConnectionsTo = [] } = options;
  if (typeof env !== 'object' || env === null || Array.isArray(env))
    throw wrong(caller, 'env', "an object such as { DB_HOST: 'host' }", env);
  for (const [name, part] of Object.entries(env)) checkChoice(caller, `env.${name}`, part, PARTS);
  if (!isTexts(allowConnectionsTo))
    throw wrong(
      caller,
      'allowConnectionsTo',
      "a list of variables, such as ['REPORTS_URL']",
      allowConnectionsTo,
    );
}

export function checkSetupOptions(options: SetupPostgresOptions): void {
  checkServerOptions('setupPostgres', options, ['name']);
  checkName('setupPostgres', options.name);
}

/** Checks the options of the plugin, or of the Jest environment. */
export function modeOf(options: PostgresOptions): FileMode {
  checkServerOptions('postgres', options, ['isolation', 'per']);
  const { isolation = 'reset', per = 'file' } = options;
  checkChoice('postgres', 'isolation', isolation, ['reset', 'rollback']);
  checkChoice('postgres', 'per', per, ['file', 'test']);
  return { isolation, per };
}

/** Equal for options that ask for the same template and variables. `show` stands in for a function. */
export function serverKey(options: PostgresOptions, show?: (source: object) => string): string {
  const values = SERVER_OPTIONS.map((name) => options[name as keyof ServerOptions]);
  return JSON.stringify(values, (_, value: unknown) =>
    typeof value === 'function' ? show?.(value) : value,
  );
}
