import { createRequire } from 'node:module';
import { join } from 'node:path';
import { TestFile } from '../client/test-file.js';
import { Guard } from '../environment/guard.js';
import { assignVariables, variablesOf, type Environment } from '../environment/variables.js';
import type { PostgresSetup } from '../setup/handover.js';
import { modeOf } from '../setup/options.js';
import { providedByVariable } from '../setup/provided.js';
import { follow, type CircusEvent, type CircusState } from './events.js';
import { optionsOf, runKey, type ProjectConfig } from './options.js';

interface Config {
  projectConfig: ProjectConfig;
}

interface Context {
  testPath: string;
}

interface NodeEnvironment {
  global: { process: { env: Environment } };
  setup(): Promise<void>;
  teardown(): Promise<void>;
}

type Base = new (config: Config, context: Context) => NodeEnvironment;

const NO_SETUP =
  '"@kit/db/jest" needs "globalSetup": "@kit/db/jest/setup" in the same Jest config. Jest runs a ' +
  'global set-up once for all projects, so those with different roots or migrations need separate runs of Jest.';

/** The one that belongs to the Jest that is running, however the packages are laid out. */
function nodeEnvironment({ runner, rootDir }: ProjectConfig): Base {
  const load = (from: string): Base =>
    (createRequire(from)('jest-environment-node') as { default: Base }).default;
  try {
    return load(runner);
  } catch {
    return load(join(rootDir, 'package.json'));
  }
}

function setupOf(config: ProjectConfig): PostgresSetup {
  const setup = providedByVariable<PostgresSetup>(runKey(config));
  if (setup === undefined) throw new Error(NO_SETUP);
  return setup;
}

/** Jest calls this with `new` for each test file. It gives Jest's own Node environment, with a database. */
export function PostgresEnvironment(config: Config, context: Context): object {
  const { projectConfig } = config;
  const setup = setupOf(projectConfig);

  return new (class extends nodeEnvironment(projectConfig) {
    readonly #guard = new Guard(setup.rules);
    readonly #before = { ...process.env };
    // Jest loads `setupFiles` before it calls `setup`, so the variables are set here.
    readonly #file = new TestFile({
      path: context.testPath,
      setup,
      mode: modeOf(optionsOf(projectConfig)),
      guard: this.#guard,
      // The tests see a copy of the environment, and their child processes the real one.
      environments: () => [this.global.process.env, process.env],
    });
    readonly #started = this.#file.start().then(
      () => undefined,
      (error: Error) => error,
    );

    override async setup(): Promise<void> {
      const failure = await this.#started;
      if (failure !== undefined) throw failure;
      await super.setup();
    }

    handleTestEvent(event: CircusEvent, state: CircusState): Promise<void> {
      return follow(this.#file, event, state);
    }

    override async teardown(): Promise<void> {
      // A file that failed to load has had no event.
      await this.#started.then(() => this.#file.end(true)).catch(() => undefined);
      this.#guard.stop();
      const names = Object.keys(variablesOf(this.#file.url, setup.rules.map));
      assignVariables(
        process.env,
        Object.fromEntries(names.map((name) => [name, this.#before[name]])),
      );
      await super.teardown();
    }
  })(config, context);
}
