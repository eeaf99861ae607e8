import { digest } from '../cluster/names.js';
import { modeOf, serverKey, type PostgresOptions } from '../setup/options.js';

/** The part of Jest's resolved configuration of a project that Kit reads. */
export interface ProjectConfig {
  rootDir: string;
  runner: string;
  testEnvironmentOptions: { postgres?: PostgresOptions };
}

export function optionsOf({ testEnvironmentOptions }: ProjectConfig): PostgresOptions {
  const options = testEnvironmentOptions.postgres ?? {};
  const stray = ['migrations', 'seed', 'isolation', 'per'].find(
    (name) => name in testEnvironmentOptions,
  );
  if (stray !== undefined)
    throw new TypeError(
      `Kit's options go under "postgres": "testEnvironmentOptions": { "postgres": { "${stray}": ... } }.`,
    );
  modeOf(options);
  return options;
}

/** Workers get the config as JSON, so a function counts as absent. */
export function runKey(config: ProjectConfig): string {
  return `jest_${digest(config.rootDir + serverKey(optionsOf(config)), 16)}`;
}
