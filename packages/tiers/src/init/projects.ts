import { posix } from 'node:path';
import { sorterOf } from '../file-names.js';
import { hasInSourceTests } from '../strays.js';
import { configIn, sortIntoProjects } from '../workspace/projects.js';
import { hasOtherRunner, NEW_CONFIG, unconfiguredTests } from '../workspace/unconfigured.js';
import type { Tree } from './tree.js';
import { withTiers } from './vitest-config.js';

function tell(what: string, lines: readonly string[]): void {
  console.log(`\n${what}:\n\n${lines.map((line) => `  ${line}`.trimEnd()).join('\n')}\n`);
}

/** Gives each project's vitest config its tiers, or prints the lines that would. */
export function addTiers(tree: Tree, all: readonly string[]): void {
  const read = (path: string): string => tree.read(path, 'utf8') ?? '';
  const projects = sortIntoProjects(all, read);
  const tierOf = sorterOf({});
  for (const [root, files] of projects) {
    const hasTests =
      files.some((file) => (tierOf(file) ?? 'bench') !== 'bench') ||
      files.some((file) => hasInSourceTests(posix.join(root, file), read));
    const config = configIn(files);
    if (config === undefined) {
      if (unconfiguredTests(root, projects, read).length > 0)
        tell(`To run its tests, create ${posix.join(root, 'vitest.config.mts')}`, NEW_CONFIG);
      else if (hasTests && hasOtherRunner(root, projects, read))
        console.log(
          `The tests of ${root} belong to another runner, so Kit's targets do not run them.`,
        );
      continue;
    }
    // Nx's own config at the top only lists the projects.
    if (!hasTests && (root === '.' || !config.startsWith('vitest'))) continue;
    const path = posix.join(root, config);
    const { text, advice } = withTiers(read(path));
    if (text !== undefined) tree.write(path, text);
    if (advice !== undefined) tell(`To run its tests, add these lines to ${path}`, advice);
  }
}
