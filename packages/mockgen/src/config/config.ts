import type { Settings } from './keys.js';

/** A type that the config names. It gets one mock for each of `mocks`. */
export interface InterfaceConfig {
  name: string;
  where: string;
  mocks: { where: string; settings: Settings }[];
}

export interface PackageConfig {
  /** A path or a module's name, as written. */
  source: string;
  where: string;
  settings: Settings;
  interfaces: InterfaceConfig[];
}

/** What to generate, with the settings of every level merged. */
export interface Config {
  /** Undefined where the command line stands in for a config. */
  file: string | undefined;
  folder: string;
  settings: Settings;
  packages: PackageConfig[];
}
