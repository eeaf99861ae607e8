import { messageOf } from '@kit/core';
import type { TestProject } from 'vitest/node';
import { serveCalls } from '../broker/server.js';
import { keyOf, type Handover } from './handover.js';
import type { ServerOptions } from './options.js';
import { provide } from './provided.js';
import type { PostgresRun } from './run.js';
import { followChanges } from './watch.js';

/**
 * Lets vitest start its workers while the run is still starting. Gives what to hand them, which is
 * a place to ask for the set-up, and the function that closes that place.
 */
async function overlap(run: PostgresRun): Promise<[Handover, close: () => void]> {
  const started = run.ready.then(
    () => run.setup,
    (error: unknown) => ({ failure: messageOf(error) }),
  );
  const desk = await serveCalls(() => ({ answer: () => started, leave: () => undefined }));
  return [{ askAt: desk.address }, () => desk.close()];
}

/** Hands a run to the tests of a vitest project, and again before each rerun. Gives the function that ends that. */
export async function serveProject(
  project: TestProject,
  run: PostgresRun,
  options: ServerOptions,
  name?: string,
): Promise<() => void> {
  const hand = (value: Handover): void => void provide(project, keyOf(name), value);
  const [first, close] = run.isReady ? [run.setup] : await overlap(run);
  hand(first);
  await followChanges(project, run, options, () => hand(run.setup));
  return () => close?.();
}
