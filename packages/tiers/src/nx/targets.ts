import { isForVitestBench } from '@kit/core';
import { NX_VIEW, type NxView } from '../audit.js';
import { TIERS, type Includes, type Sorter, type Tier } from '../file-names.js';
import { hasInSourceTests, listOf, straysIn } from '../strays.js';
import { configIn } from '../workspace/projects.js';
import { NEW_CONFIG } from '../workspace/unconfigured.js';
import { inputsOf, type Input, type Shared } from './inputs.js';

export interface Target {
  command: string;
  options: { cwd: string; env?: Record<string, string> };
  cache: boolean;
  dependsOn: unknown[];
  parallelism?: boolean;
  inputs?: Input[];
  outputs?: string[];
}

export interface Project {
  root: string;
  files: readonly string[];
  includes: Includes;
  tierOf: Sorter;
  /** For a project without a vitest config of its own, the tests that nothing would run. */
  unconfigured?: readonly string[];
  shared: Shared;
  dependsOn: unknown[];
  read(this: void, file: string): string;
}

const MOCKGEN_CONFIG = /^\.mockgen\.ya?ml$/;

function uncached({ root, dependsOn }: Project, command: string): Target {
  return { command, options: { cwd: root }, cache: false, dependsOn };
}

/** A measurement is never replayed from the cache, and never shares the machine with another task. */
function measurement(project: Project, command: string): Target {
  return { ...uncached(project, command), parallelism: false };
}

function tierTarget(project: Project, tier: Tier, view: NxView): Target {
  const command = `vitest run --project ${tier}`;
  const options = { cwd: project.root, env: { [NX_VIEW]: JSON.stringify(view) } };
  if (tier === 'load') return { ...measurement(project, command), options };
  const inputs = inputsOf(project, tier);
  return { ...uncached(project, command), options, cache: true, inputs, outputs: [] };
}

function tierTargets(project: Project): Record<string, Target> {
  const { files, tierOf, includes, read } = project;
  const found = new Set(files.map(tierOf));
  if (!found.has('unit') && files.some((file) => hasInSourceTests(file, read))) found.add('unit');
  const tiers: Tier[] = TIERS.filter((tier) => found.has(tier));
  // Any tier's run fails on these, and names them.
  if (!tiers.some((tier) => tier !== 'load') && straysIn(files, tierOf, read).length > 0)
    tiers.unshift('unit');
  const targets = Object.fromEntries(
    tiers.map((tier) => [`test:${tier}`, tierTarget(project, tier, { includes, tiers })]),
  );
  const repeatable = tiers.filter((tier) => tier !== 'load').map((tier) => `--project ${tier}`);
  if (repeatable.length > 0)
    targets['test:flaky'] = uncached(project, `kit-flaky {args} -- ${repeatable.join(' ')}`);
  return targets;
}

/** Without a target, tests that nothing runs would look like a pass. */
function failingTargets(project: Project, tests: readonly string[]): Record<string, Target> {
  const config = configIn(project.files);
  const problem = config
    ? `Nothing runs these tests, because ${config} only lists other configs:${listOf(tests)}\n` +
      'Move them into a project, or give their folder a project.json and a vitest config.'
    : `This project has vitest tests, but no vitest config:${listOf(tests)}\n` +
      `Put this in its vitest.config.mts:\n\n${NEW_CONFIG.join('\n')}`;
  // The names go through a variable, so that no shell reads them.
  const target: Target = {
    ...uncached(project, 'node -e "console.error(process.env.KIT_PROBLEM); process.exit(1)" --'),
    options: { cwd: project.root, env: { KIT_PROBLEM: problem } },
  };
  return Object.fromEntries(
    tests.map((file) => [`test:${project.tierOf(file) ?? 'unit'}`, { ...target }]),
  );
}

/** A target for each tier that the project has files for, and for its mockgen config. */
export function targetsOf(project: Project): Record<string, Target> {
  const { unconfigured, tierOf } = project;
  const targets = unconfigured ? failingTargets(project, unconfigured) : tierTargets(project);
  const isKitBench = (file: string): boolean =>
    tierOf(file) === 'bench' && !isForVitestBench(project.read(file));
  if (project.files.some(isKitBench)) targets['test:bench'] = measurement(project, 'kit-bench run');
  if (project.files.some((file) => MOCKGEN_CONFIG.test(file))) {
    targets['generate-mocks'] = uncached(project, 'kit-mockgen');
    targets['check-mocks'] = uncached(project, 'kit-mockgen --check');
  }
  return targets;
}
