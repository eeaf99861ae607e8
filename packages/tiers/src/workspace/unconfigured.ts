import { posix } from 'node:path';
import { sorterOf } from '../file-names.js';
import { holdsTests, straysIn } from '../strays.js';
import { configIn, type Projects, type Read } from './projects.js';

const OTHER_CONFIG =
  /(^|\/)((jest|playwright|cypress|ava)[\w.-]*\.config\.\w+|jest[\w.-]*\.json|\.mocharc\.\w+|(karma|wdio)\.conf\.\w+|jasmine\.json)$/;
const OTHER_IN_MANIFEST =
  /"(jest|mocha|ava)"\s*:\s*\{|"test[\w:-]*"\s*:\s*"[^"]*\b(jest|mocha|jasmine|ava)\b/;
const IMPORTS_VITEST = /from\s*['"]vitest['"]/;

export const NEW_CONFIG = [
  "import { tiers } from '@kit/tiers';",
  "import { defineConfig } from 'vitest/config';",
  '',
  'export default defineConfig({ test: { globals: true, projects: tiers() } });',
];

/** Whether a project without a vitest config has its tests run by Jest or the like. */
export function hasOtherRunner(root: string, projects: Projects, read: Read): boolean {
  const isSetUp = (folder: string, files: readonly string[]): boolean =>
    files.some((file) => OTHER_CONFIG.test(file)) ||
    OTHER_IN_MANIFEST.test(read(posix.join(folder, 'package.json')));
  const top = (projects.get('.') ?? []).filter((file) => !file.includes('/'));
  return isSetUp(root, projects.get(root) ?? []) || (!configIn(top) && isSetUp('.', top));
}

/** The tests of a project without a vitest config that nothing would run. They may use globals. */
export function unconfiguredTests(root: string, projects: Projects, read: Read): string[] {
  const files = projects.get(root) ?? [];
  const tierOf = sorterOf({});
  const textOf = (file: string): string => read(posix.join(root, file));
  const named = files.filter((file) => (tierOf(file) ?? 'bench') !== 'bench');
  const isOwned = hasOtherRunner(root, projects, read);
  return [...named, ...straysIn(files, tierOf, textOf)].filter(
    (file) => IMPORTS_VITEST.test(textOf(file)) || (!isOwned && holdsTests(textOf(file))),
  );
}
