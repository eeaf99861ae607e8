import { testName, type TestScope } from '@kit/core';
import { canonicalJson, labelOf, type State } from '../label.js';

/** Provided to the tests by `@kit/contract/setup`. */
export const SETUP_KEY = 'kitContract';

/** An interaction as a V4 pact holds it. */
export interface Interaction {
  description: string;
  providerStates?: State[];
}

export interface Recording {
  consumer: string;
  provider: string;
  interaction: Interaction;
}

/** The files and folders whose pacts a provider's test has read. */
interface Verified {
  provider: string;
  paths: string[];
}

/** Recordings travel in the test's metadata, which reaches reporters and blob reports alike. */
interface Meta {
  kitPacts?: { attempt: string; recordings: Recording[] };
  kitVerified?: Verified;
}

export const labelOfInteraction = ({ description, providerStates }: Interaction): string =>
  labelOf(description, providerStates);

export function recordingsIn(meta: object): Recording[] {
  return (meta as Meta).kitPacts?.recordings ?? [];
}

export function noteVerified({ task }: TestScope, verified: Verified): void {
  (task.meta as Meta).kitVerified = verified;
}

export const verifiedBy = (meta: object): Verified | undefined => (meta as Meta).kitVerified;

export function conflict(label: string, first: string, second: string): Error {
  return new Error(
    `Two interactions have the same description and states, but differ: "${label}"\n` +
      `  in ${first}\n  in ${second}\nGive one of them another description or state.`,
  );
}

/** For each test file, the tests that have recorded something. */
const recorders = new WeakMap<object, Set<TestScope['task']>>();

/** Adds to the test's recordings. A conflict with another file shows only when the run ends. */
export function record({ task }: TestScope, recording: Recording): void {
  const meta = task.meta as Meta;
  const attempt = `${task.result?.repeatCount ?? 0}.${task.result?.retryCount ?? 0}`;
  if (meta.kitPacts?.attempt !== attempt) meta.kitPacts = { attempt, recordings: [] };
  const tasks = recorders.get(task.file) ?? new Set();
  recorders.set(task.file, tasks.add(task));

  const label = labelOfInteraction(recording.interaction);
  const clashes = ({ consumer, provider, interaction }: Recording): boolean =>
    consumer === recording.consumer &&
    provider === recording.provider &&
    labelOfInteraction(interaction) === label &&
    canonicalJson(interaction) !== canonicalJson(recording.interaction);
  const other = [...tasks].find((earlier) => recordingsIn(earlier.meta).some(clashes));
  if (other !== undefined) throw conflict(label, testName({ task: other }), testName({ task }));
  meta.kitPacts.recordings.push(recording);
}
