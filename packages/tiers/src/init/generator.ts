import { readdirSync, readFileSync } from 'node:fs';
import { withInclude, withoutClashes } from './makefile.js';
import { withPlugin } from './nx-json.js';

/** The part of Nx's file tree that is needed here. */
export interface Tree {
  exists(path: string): boolean;
  read(path: string, encoding: BufferEncoding): string | null;
  write(path: string, content: string): void;
}

const TEMPLATES = new URL('../../templates/', import.meta.url);
const MAKEFILES = ['GNUmakefile', 'makefile', 'Makefile'];

function template(path: string): string {
  return readFileSync(new URL(path, TEMPLATES), 'utf8');
}

/** `nx g @kit/tiers:init`. It only adds, so it can be run again. */
export default function init(tree: Tree): void {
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
}
