import { noDoorUrl } from '../broker/protocol.js';
import { whileConnectionsClose } from '../client/quiet-close.js';
import { assignVariables, variablesOf } from '../environment/variables.js';
import { modeOf, type PostgresOptions } from '../setup/options.js';
import { provide } from '../setup/provided.js';
import { startRun } from '../setup/on-demand.js';
import type { PostgresRun } from '../setup/run.js';
import { optionsOf, runKey, type ProjectConfig } from './options.js';

const runs = new Map<string, PostgresRun>();

/** Paths start at `rootDir` anyway, so Jest's token for it can go. */
function withoutRootToken<Value>(value: Value): Value {
  if (typeof value === 'string') return value.replace(/^(!?)<rootDir>/, '$1.') as Value;
  if (Array.isArray(value)) return value.map(withoutRootToken) as Value;
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, withoutRootToken(each)]),
  ) as Value;
}

async function start(options: PostgresOptions, root: string): Promise<PostgresRun> {
  const warmsRollback = modeOf(options).isolation === 'rollback';
  const run = await startRun({ options, root, ambient: { ...process.env }, warmsRollback });
  // Jest calls nothing of ours at its end. After --forceExit, the server's watcher cleans up.
  // Tests that ran in this process may have left a pool idle.
  process.once('beforeExit', () => void whileConnectionsClose(() => run.stop()));
  process.once('exit', () => run.warnIfUnused());
  return run;
}

/** Jest's `globalSetup`. In watch mode Jest calls it before every run, and the server stays. */
export async function setUpJest(_global: unknown, config: ProjectConfig): Promise<void> {
  const key = runKey(config);
  await runs.get(key)?.refresh();
  const run = runs.get(key) ?? (await start(withoutRootToken(optionsOf(config)), config.rootDir));
  runs.set(key, run);
  run.unref();
  provide(undefined, key, run.setup);
  // A file whose docblock picks another environment has no guard, and must not see the old variables.
  const { entrance, rules } = run.setup;
  assignVariables(process.env, variablesOf(noDoorUrl(entrance), rules.map));
}
