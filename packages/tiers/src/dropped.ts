// vitest 4 ignores the `projects` of a config that is itself a project of another, and tells nobody.

const STATE = Symbol.for('@kit/tiers/in-use');
const holder = process as { [STATE]?: { isInUse: boolean; hasOptions: boolean } };

const DROPPED =
  'Kit: this run had no tiers. vitest 4 ignores tiers() in a config that another config lists ' +
  'under `projects`. Run `nx run-many -t test:unit`, or vitest in the folder of the project, or use vitest 5.';

function isVitestsOwnProcess(): boolean {
  return /vitest(\.mjs)?$/.test(process.argv[1] ?? '') && !('__vitest_worker__' in globalThis);
}

export function noteInUse(): void {
  if (holder[STATE] !== undefined) holder[STATE].isInUse = true;
}

/** Says so at the end of a run in which no tier was loaded. If that lost some set-up, the run fails. */
export function expectUse(hasOptions: boolean): void {
  if (!isVitestsOwnProcess()) return;
  if (holder[STATE] === undefined) {
    const state = (holder[STATE] = { isInUse: false, hasOptions });
    process.once('exit', () => {
      if (state.isInUse) return;
      console.error(DROPPED);
      if (state.hasOptions) process.exitCode ||= 1;
    });
  }
  holder[STATE].hasOptions ||= hasOptions;
}
