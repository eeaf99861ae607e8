import { posix } from 'node:path';
import { parse } from 'yaml';
import { matcherOf } from '../file-names.js';

/** Gives the text of a file of the workspace, or '' if there is none. */
export type Read = (path: string) => string;

/** From a project's root (`.` for the workspace's own) to its files, relative to that root. */
export type Projects = Map<string, string[]>;

const VITEST_CONFIG = /^vite(st)?\.config\.[cm]?[jt]s$/;

export interface Manifest {
  name?: string;
  dependencies?: object;
  devDependencies?: object;
  peerDependencies?: object;
  optionalDependencies?: object;
  implicitDependencies?: string[];
  nx?: Manifest;
  packages?: string[];
  workspaces?: string[] | { packages?: string[] };
}

export function manifestIn(text: string, parser: (text: string) => unknown = JSON.parse): Manifest {
  try {
    return (parser(text.replace(/^\uFEFF/, '')) as Manifest | null) ?? {};
  } catch {
    // Nx reports a manifest that it cannot read.
    return {};
  }
}

/** Whether the package manager takes a folder for one of the workspace's packages. */
function packageMatcher(read: Read): (folder: string) => boolean {
  const { workspaces = [] } = manifestIn(read('package.json'));
  const lerna = read('lerna.json');
  const globs = [
    ...(Array.isArray(workspaces) ? workspaces : (workspaces.packages ?? [])),
    ...(manifestIn(read('pnpm-workspace.yaml'), parse).packages ?? []),
    ...(lerna === '' ? [] : (manifestIn(lerna).packages ?? ['packages/*'])),
  ].map((glob) => glob.replace(/^(!?)\.\//, '$1').replace(/\/(package\.json)?$/, ''));
  const takes = matcherOf(globs.filter((glob) => !glob.startsWith('!')));
  const leaves = matcherOf(globs.flatMap((glob) => (glob.startsWith('!') ? glob.slice(1) : [])));
  return (folder) => takes(folder) && !leaves(folder);
}

/** A manifest that is listed, but not there to read, may have a name. */
function isNameless(manifest: string): boolean {
  return manifest !== '' && manifestIn(manifest).name === undefined;
}

/** Not every package.json makes a project: one may only set the module type, or hold some scripts. */
function rootsIn(files: readonly string[], read: Read): string[] {
  const isPackage = packageMatcher(read);
  const configured = new Set(
    files
      .filter((file) => VITEST_CONFIG.test(posix.basename(file)))
      .map((file) => posix.dirname(file)),
  );
  return files.flatMap((file) => {
    const [folder, name] = [posix.dirname(file), posix.basename(file)];
    if (file.split('/').includes('testdata')) return [];
    if (name !== 'package.json') return name === 'project.json' ? folder : [];
    const hasOwnTests = configured.has(folder) && !isNameless(read(file));
    return isPackage(folder) || hasOwnTests ? folder : [];
  });
}

/** Sorts the files that git does not ignore by the project that owns them. */
export function sortIntoProjects(files: readonly string[], read: Read): Projects {
  const projects: Projects = new Map(['.', ...rootsIn(files, read)].map((root) => [root, []]));
  for (const file of [...files].sort()) {
    let root = posix.dirname(file);
    while (!projects.has(root)) root = posix.dirname(root);
    projects.get(root)?.push(root === '.' ? file : file.slice(root.length + 1));
  }
  return projects;
}

/** The config that vitest would take in a project's folder. */
export function configIn(files: readonly string[]): string | undefined {
  const configs = files.filter((file) => VITEST_CONFIG.test(file));
  return configs.find((file) => file.startsWith('vitest')) ?? configs[0];
}

/** Whether a config only lists those of other projects, as the one that Nx puts at the top does. */
export function onlyListsConfigs(text: string): boolean {
  return (
    /\bprojects\s*:\s*\[\s*['"]\*\*\/vite(st)?\.config\./.test(text) && !/tiers|\.\.\./i.test(text)
  );
}
