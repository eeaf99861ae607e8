import type { TestProject } from 'vitest/node';
import { ownFile, putKitFirst } from './first-file.js';
import { APPLICATION, keyOf } from './handover.js';
import { explainMissing } from './on-demand.js';
import { checkSetupOptions, type SetupPostgresOptions } from './options.js';
import { provide, type GlobalSetup, type Project } from './provided.js';
import { followChanges } from './watch.js';

function isVitests(project: Project | undefined): project is TestProject {
  return project !== undefined && 'vitest' in project;
}

/** A set-up file before '@kit/db/env' could connect before that has raised the guard. */
function guardEarlierFiles(project: TestProject): void {
  const served = project.isRootProject() ? project.vitest.projects : [project];
  for (const each of served)
    if (each.config.setupFiles.indexOf(ownFile('@kit/db/env')) > 0) putKitFirst(each);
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
    const { PostgresRun } = await import('./run.js').catch(explainMissing);
    const root = project?.config.root ?? process.cwd();
    const run = await PostgresRun.start({ options, root, ambient, warmsRollback: true });
    const handOver = (): (() => void) => provide(project, keyOf(options.name), run.setup);
    const takeBack = handOver();
    if (own !== undefined) await followChanges(own, run, options, handOver);
    return async () => {
      takeBack();
      await run.stop();
    };
  };
}
