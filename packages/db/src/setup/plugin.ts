import type { Plugin } from 'vitest/config';
import type { TestProject, Vitest } from 'vitest/node';
import { ownFile, putKitFirst } from './first-file.js';
import { APPLICATION, type ApplicationSetup } from './handover.js';
import { startRun } from './on-demand.js';
import { modeOf, serverKey, type PostgresOptions } from './options.js';
import { rulesOf, type RunOrders } from './orders.js';
import { provide } from './provided.js';
import type { PostgresRun } from './run.js';
import { serveProject } from './serve-project.js';

/** What the plugin shows to its other instances, and to its global set-up. */
export interface PluginApi {
  options: PostgresOptions;
  setUp(project: TestProject): Promise<(() => Promise<void>) | undefined>;
}

interface Shared {
  run: Promise<PostgresRun>;
  users: number;
}

const NAME = 'kit:postgres';
const UNIT_TIER =
  'The unit tier gets no database. If this test needs one, call its file *.integration.test.ts.';

const wired = new WeakMap<TestProject, { key: string | object; orders: RunOrders }>();
const runs = new WeakMap<Vitest, Map<string | object, Shared>>();

function apisOf({ vite }: TestProject | Vitest): PluginApi[] {
  return vite.config.plugins.filter(({ name }) => name === NAME).map(({ api }) => api as PluginApi);
}

/** vitest reads the config anew for each project that extends it, so equal text is all there is to go by. */
function isInherited({ options }: PluginApi, { vitest }: TestProject): boolean {
  const text = (each: PostgresOptions): string =>
    JSON.stringify([serverKey(each, String), modeOf(each)]);
  return apisOf(vitest).some((root) => text(root.options) === text(options));
}

/** A project's own plugin replaces the one that it inherits. */
function chosenFor(project: TestProject): PluginApi | undefined {
  const all = apisOf(project);
  const [first] = all;
  const inherits =
    all.length > 1 && project.vite !== project.vitest.vite && isInherited(first!, project);
  if (all.length - Number(inherits) <= 1) return all.at(-1);
  throw new Error(
    'A project can have only one postgres() plugin. For a second database, add ' +
      'setupPostgres({ name }) to globalSetup, and use database(t, { name }).',
  );
}

function wire(project: TestProject, api: PluginApi): void {
  const { options } = api;
  const mode = modeOf(options);
  const { root, env } = project.config;
  const orders = {
    options,
    root,
    ambient: { ...process.env, ...env },
    warmsRollback: mode.isolation === 'rollback',
    mayOverlap: !project.vitest.config.watch,
  };
  const hand = (application: ApplicationSetup): void => {
    provide(project, APPLICATION, application);
    putKitFirst(project);
  };
  if (
    project.name === 'unit' &&
    project.vite.config.plugins.some(({ name }) => name === 'kit:tiers')
  ) {
    const rules = { ...rulesOf(orders), cause: UNIT_TIER };
    if (rules.targets.length > 0) hand({ rules });
    return;
  }
  // Two functions with the same text may hold different values, unless both came from one line of the root.
  const hasFunction = serverKey(options, String) !== serverKey(options);
  const isShared = !hasFunction || (apisOf(project).length === 1 && isInherited(api, project));
  wired.set(project, { key: isShared ? root + serverKey(options, String) : api, orders });
  hand({ mode });
  const file = ownFile('#global-setup');
  project.config.globalSetup = [
    file,
    ...[project.config.globalSetup ?? []].flat().filter((each) => each !== file),
  ];
}

async function setUp(project: TestProject): ReturnType<PluginApi['setUp']> {
  const { vitest } = project;
  const wiring = wired.get(project);
  if (wiring === undefined) {
    if (vitest.projects.some((each) => apisOf(each).length > 0)) return undefined;
    throw new Error(
      'The postgres() plugin stands at the root of a config whose projects do not inherit it, so ' +
        'it would serve no test. Move it into the `plugins` of each project that needs a database, ' +
        'or give that project `extends: true`.',
    );
  }
  const { key, orders } = wiring;
  const all = runs.get(vitest) ?? new Map<string | object, Shared>();
  const shared = all.get(key) ?? { run: startRun(orders), users: 0 };
  runs.set(vitest, all.set(key, shared));
  const run = await shared.run.catch((error: unknown) => {
    all.delete(key);
    throw error;
  });
  shared.users++;
  const takeBack = await serveProject(project, run, orders.options);
  return async () => {
    takeBack();
    if (--shared.users > 0) return;
    all.delete(key);
    await run.stop();
  };
}

/**
 * A vitest plugin that starts Postgres, migrates it once, and gives each test file a copy behind
 * `DATABASE_URL` and the `PG*` variables, before any of the project's own code is loaded.
 *
 * @example
 * export default defineConfig({ plugins: [postgres({ migrations: 'migrations' })] });
 */
export function postgres(options: PostgresOptions = {}): Plugin {
  modeOf(options);
  const api: PluginApi = { options, setUp };
  return {
    name: NAME,
    api,
    // A root with projects is no project itself. Its global set-up checks that one of them is served.
    config: ({ test }) =>
      test?.projects === undefined
        ? undefined
        : { test: { globalSetup: [ownFile('#global-setup')] } },
    configureVitest({ project }) {
      if (chosenFor(project) === api) wire(project, api);
    },
  };
}
