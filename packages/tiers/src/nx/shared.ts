import { posix } from 'node:path';
import type { Projects, Read } from '../workspace/projects.js';
import { inWorkspace, mayBeLeftOut, type Shared } from './inputs.js';
import { mentionsAmong } from './mentions.js';

export type NamedInputs = Record<string, unknown[]>;

/** Prose, and the settings of tools that run no test. A test might read anything else. */
const UNREAD = new RegExp(
  [
    String.raw`^([^/]*|docs/.*)\.md$|^[^/]*\.mk$|^(LICEN[CS]E|(GNUm|[mM])akefile$)`,
    String.raw`^\.?(eslint|prettier|knip)[^/]*$|^\.(git\w+|editorconfig|nxignore)$`,
    String.raw`^\.(github|vscode|idea|husky|ci|nx)/`,
    // Nx hashes these by itself.
    String.raw`^((package-lock|nx)\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?)$`,
  ].join('|'),
);

/** With one of these installed, Nx finds dependencies in the source, unless nx.json says otherwise. */
const READS_IMPORTS = /"@nx\/(js|workspace|node|next|react|angular|web)"\s*:/;

function foldersAbove(path: string): string[] {
  const parts = path.split('/').slice(0, -1);
  return parts.map((_, at) => parts.slice(0, at + 1).join('/'));
}

/** A folder is taken whole where it can be, so that `nx affected` sees a file that was deleted from it. */
function looseInputs(projects: Projects): string[] {
  const loose = projects.get('.') ?? [];
  const mixed = new Set(
    [...projects.keys(), ...loose.filter((file) => UNREAD.test(file))].flatMap(foldersAbove),
  );
  const inputs = loose
    .filter((file) => !UNREAD.test(file))
    .map((file) => {
      const whole = foldersAbove(file).find((folder) => !mixed.has(folder));
      if (whole !== undefined) return inWorkspace(whole, '**/*');
      const [folder, extension] = [posix.dirname(file), posix.extname(file)];
      const hasKin = folder !== '.' && /^\.\w+$/.test(extension);
      return hasKin ? inWorkspace(folder, `*${extension}`) : inWorkspace(file);
    });
  return [...new Set(inputs)];
}

function excludesFiles(name: unknown, all: NamedInputs, depth = 0): boolean {
  const { fileset = name, input = fileset } = Object(name) as Record<string, unknown>;
  if (typeof input !== 'string' || depth > Object.keys(all).length) return false;
  return (
    input.startsWith('!') || (all[input] ?? []).some((each) => excludesFiles(each, all, depth + 1))
  );
}

/** The files that some tier does not depend on, unless its code names them. */
function leftOut(projects: Projects): string[] {
  return [...projects].flatMap(([root, files]) =>
    files
      .filter((file) => mayBeLeftOut(file) || (root === '.' && UNREAD.test(file)))
      .map((file) => posix.join(root, file)),
  );
}

export function sharedInputs(
  projects: Projects,
  read: Read,
  namedInputs: NamedInputs = {},
): Shared {
  const named = ['default', ...('sharedGlobals' in namedInputs ? ['sharedGlobals'] : [])];
  const isNarrowed = named.some((name) => excludesFiles(name, namedInputs));
  const mentions = mentionsAmong(projects, leftOut(projects), read);
  const seesImports =
    READS_IMPORTS.test(read('package.json')) && !read('nx.json').includes('analyzeSourceFiles');
  return { loose: looseInputs(projects), mentions, named, isNarrowed, seesImports };
}
