import { isForVitestBench } from '@kit/core';
import { tierOf, TIERS, type Tier } from '../file-names.js';
import { inputsOf, type Input } from './inputs.js';

export interface Target {
  command: string;
  options: { cwd: string; env?: Record<string, string> };
  cache: boolean;
  dependsOn: unknown[];
  parallelism?: boolean;
  inputs?: Input[];
  outputs?: string[];
}

interface Project {
  root: string;
  files: readonly string[];
  shared: readonly string[];
  dependsOn: unknown[];
  read(file: string): string;
}

const NO_CONFIG = `node -e "console.error('This project has vitest tests, but no vitest config. Add a vitest.config.ts that uses tiers().'); process.exit(1)"`;
const VITEST_CONFIG = /^vite(st)?\.config\.[cm]?[jt]s$/;
const MOCKGEN_CONFIG = /^\.mockgen\.ya?ml$/;

function uncached({ root, dependsOn }: Project, command: string): Target {
  return { command, options: { cwd: root }, cache: false, dependsOn };
}

/** A measurement is never replayed from the cache, and never shares the machine with another task. */
function measurement(project: Project, command: string): Target {
  return { ...uncached(project, command), parallelism: false };
}

function tierTarget(project: Project, tier: Tier): Target {
  const command = `vitest run --project ${tier}`;
  if (tier === 'load') return measurement(project, command);
  const inputs = inputsOf(project.root, tier, project.shared);
  return { ...uncached(project, command), cache: true, inputs, outputs: [] };
}

/** A target for each tier that the project has files for, and for its mockgen config. */
export function targetsOf(project: Project): Record<string, Target> {
  const targets: Record<string, Target> = {};
  const found = new Set(project.files.map(tierOf));
  if (project.files.some((file) => VITEST_CONFIG.test(file))) {
    for (const tier of TIERS) {
      if (found.has(tier)) targets[`test:${tier}`] = tierTarget(project, tier);
    }
    const repeatable = TIERS.filter((tier) => tier !== 'load' && found.has(tier));
    if (repeatable.length > 0) {
      const tiers = repeatable.map((tier) => `--project ${tier}`).join(' ');
      targets['test:flaky'] = uncached(project, `kit-flaky {args} -- ${tiers}`);
    }
  } else {
    // Without a target, tests that nothing runs would look like a pass.
    for (const file of project.files) {
      const tier = tierOf(file);
      if (tier === undefined || tier === 'bench' || `test:${tier}` in targets) continue;
      if (/from ['"]vitest['"]/.test(project.read(file)))
        targets[`test:${tier}`] = uncached(project, NO_CONFIG);
    }
  }
  const isKitBench = (file: string): boolean =>
    tierOf(file) === 'bench' && !isForVitestBench(project.read(file));
  if (project.files.some(isKitBench)) targets['test:bench'] = measurement(project, 'kit-bench run');
  if (project.files.some((file) => MOCKGEN_CONFIG.test(file))) {
    targets['generate-mocks'] = uncached(project, 'kit-mockgen');
    targets['check-mocks'] = uncached(project, 'kit-mockgen --check');
  }
  return targets;
}
