import type { TestProject } from 'vitest/node';
import { ownFile, putFirst, putKitFirst } from './first-file.js';
import { APPLICATION, keyOf, STARTING, type Starting } from './handover.js';
import { startRun } from './on-demand.js';
import { checkSetupOptions, type SetupPostgresOptions } from './options.js';
import { provide, type GlobalSetup, type Project } from './provided.js';
import type { PostgresRun } from './run.js';
import { serveProject } from './serve-project.js';

function isVitests(project: Project | undefined): project is TestProject {
  return project !== undefined && 'vitest' in project;
}

function servedBy(project: TestProject): TestProject[] {
  return project.isRootProject() ? project.vitest.projects : [project];
}

/** Has the workers that begin before the server is ready wait for it, outside any test's timeout. */
function holdTests(project: TestProject, run: PostgresRun, name: string | undefined): void {
  const context = project.getProvidedContext() as Record<string, Starting | undefined>;
  provide(project, STARTING, [...(context[`kit:${STARTING}`] ?? []), { name }]);
  const file = ownFile('#hold-tests');
  for (const each of servedBy(project)) {
    const { config } = each;
    if (config.browser.enabled) continue;
    putFirst(each, file);
    run.ready.then(
      () => (config.setupFiles = config.setupFiles.toSpliced(config.setupFiles.indexOf(file), 1)),
      () => undefined,
    );
  }
}

/** A set-up file before '@kit/db/env' could connect before that has raised the guard. */
function guardEarlierFiles(project: TestProject): void {
  const [hold, env] = [ownFile('#hold-tests'), ownFile('@kit/db/env')];
  for (const each of servedBy(project)) {
    const files = each.config.setupFiles.filter((file) => file !== hold);
    if (files.indexOf(env) > 0) putKitFirst(each);
  }
}

/**
 * A vitest globalSetup that starts Postgres and migrates a template once, for `database(t)`.
 *
 * @example
 * export default setupPostgres({ migrations: 'migrations' });
 */
export function setupPostgres(options: SetupPostgresOptions): GlobalSetup {
  checkSetupOptions(options);
  const ambient = { ...process.env };
  return async (project) => {
    const own = isVitests(project) ? project : undefined;
    if (own !== undefined && options.name === undefined) {
      if (`kit:${APPLICATION}` in own.getProvidedContext()) {
        throw new Error(
          'The postgres() plugin already gives this project its database. Take setupPostgres() out ' +
            'of globalSetup, or give it a "name" if it is a second database.',
        );
      }
      guardEarlierFiles(own);
    }
    const run = await startRun({
      options,
      root: project?.config.root ?? process.cwd(),
      ambient,
      warmsRollback: true,
      mayOverlap: own?.vitest.config.watch === false,
    });
    if (own !== undefined && !run.isReady) holdTests(own, run, options.name);
    const takeBack =
      own === undefined
        ? provide(project, keyOf(options.name), run.setup)
        : await serveProject(own, run, options, options.name);
    return async () => {
      takeBack();
      await run.stop();
    };
  };
}
