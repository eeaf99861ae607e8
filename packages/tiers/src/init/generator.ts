import { readdirSync, readFileSync } from 'node:fs';
import { checkNxVersion } from '../workspace/nx-version.js';
import { adapt, conventionsOf } from './conventions.js';
import { withOutputsIgnored } from './gitignore.js';
import { withInclude, withoutClashes } from './makefile.js';
import { withPlugin } from './nx-json.js';
import { addTiers } from './projects.js';
import { filesIn, type Tree } from './tree.js';

const TEMPLATES = new URL('../../templates/', import.meta.url);
const MAKEFILES = ['GNUmakefile', 'makefile', 'Makefile'];

/** `nx g @kit/tiers:init`. It only adds, so it can be run again. */
export default function init(tree: Tree): void {
  checkNxVersion(tree.root);
  const conventions = conventionsOf(tree);
  const template = (path: string): string =>
    adapt(readFileSync(new URL(path, TEMPLATES), 'utf8'), conventions);
  function extend(path: string, change: (text: string) => string, absent = ''): void {
    const before = tree.read(path, 'utf8');
    const after = change(before ?? absent);
    if (after !== before) tree.write(path, after);
  }
  function create(path: string, content: string): void {
    if (!tree.exists(path)) tree.write(path, content);
    else if (tree.read(path, 'utf8') !== content)
      console.log(`Kept your ${path}. Kit's own is in node_modules/@kit/tiers/templates.`);
  }

  extend('nx.json', withPlugin, '{}\n');
  // On a file system that ignores case, all of these exist if one does.
  const makefile = MAKEFILES.findLast((name) => tree.exists(name)) ?? 'Makefile';
  const { text, left } = withoutClashes(template('kit.mk'), tree.read(makefile, 'utf8') ?? '');
  if (left.length > 0) console.log(`Kept your own Make targets: ${left.join(', ')}.`);
  create('kit.mk', text);
  extend(makefile, withInclude);
  for (const name of readdirSync(new URL('workflows', TEMPLATES))) {
    create(`.github/workflows/${name}`, template(`workflows/${name}`));
  }
  const files = filesIn(tree);
  extend('.gitignore', (before) => withOutputsIgnored(before, files));
  addTiers(tree, files);
}
