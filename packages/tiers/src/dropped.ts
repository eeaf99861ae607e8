// vitest 4 ignores the `projects` of a config that is itself a project of another, and tells nobody.
import { shared } from '@kit/core';

const DROPPED =
  'Kit: this run had no tiers. vitest 4 ignores tiers() in a config that another config lists ' +
  'under `projects`. Run `nx run-many -t test:unit`, or vitest in the folder of the project, or use vitest 5.';

function isVitestsOwnProcess(): boolean {
  return /vitest(\.mjs)?$/.test(process.argv[1] ?? '') && !('__vitest_worker__' in globalThis);
}

/** Each config may load its own copy of this package, and the run gets one message. */
function use(): { isInUse: boolean; hasOptions: boolean } {
  return shared('tiers in use', () => {
    const state = { isInUse: false, hasOptions: false };
    process.once('exit', () => {
      if (state.isInUse) return;
      console.error(DROPPED);
      if (state.hasOptions) process.exitCode ||= 1;
    });
    return state;
  });
}

export function noteInUse(): void {
  use().isInUse = true;
}

/** Says so at the end of a run in which no tier was loaded. If that lost some set-up, the run fails. */
export function expectUse(hasOptions: boolean): void {
  if (isVitestsOwnProcess()) use().hasOptions ||= hasOptions;
}
