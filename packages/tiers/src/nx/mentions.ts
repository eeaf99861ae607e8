import { posix } from 'node:path';
import { SCRIPT_EXTENSIONS } from '../file-names.js';
import type { Projects, Read } from '../workspace/projects.js';
import { referencesAmong } from './references.js';

/** An import may leave a script's extension out, or give another. */
const EXTENSION = new RegExp(String.raw`\.(?:${SCRIPT_EXTENSIONS.join('|')})$`);
/** The last part of a quoted path, without a query such as `?raw`. */
const NAME = /['"`/]([^'"`/?\n]+)(?:\?[\w&=]+)?(?=['"`])/g;

/** What the code that some tests may run names, and what that names in turn. */
export type Mentions = (
  root: string,
  tests: readonly string[],
) => {
  /** Files that are left out as a rule. */
  files: string[];
  /** The roots of the projects that no chain of manifests leads to. */
  undeclared: string[];
};

const stemOf = (path: string): string => path.replace(EXTENSION, '');

function byKey(files: readonly string[], keyOf: (file: string) => string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const file of files) {
    const key = keyOf(file);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(file);
  }
  return groups;
}

/** Gives all that some places lead to, and asks for the steps from each place once. */
function walker(stepsFrom: (place: string) => string[]): (starts: string[]) => Set<string> {
  const known = new Map<string, Set<string>>();
  return (starts) => {
    const reached = new Set(starts);
    for (const place of reached) {
      if (!known.has(place)) known.set(place, new Set(stepsFrom(place)));
      for (const next of known.get(place)!) reached.add(next);
    }
    return reached;
  };
}

/**
 * A project counts with all of its ordinary scripts, and a script outside the projects counts alone.
 * A file that is left out goes by its name, whatever the folder: to rerun too often is the smaller harm.
 */
export function mentionsAmong(projects: Projects, leftOut: string[], read: Read): Mentions {
  const references = referencesAmong(projects, read);
  const isLeftOut = new Set(leftOut);
  const named = byKey(leftOut, (file) => stemOf(posix.basename(file)));
  const loose = byKey(projects.get('.') ?? [], stemOf);

  function ownerOf(path: string): string {
    let root = path.replace(/\/$/, '');
    while (!projects.has(root)) root = posix.dirname(root);
    return root;
  }
  function placesAt(path: string): string[] {
    const owner = ownerOf(path);
    // A provider depends on the pacts alone, which pacts.ts sees to.
    if (`${path}/`.startsWith(`${owner}/pacts/`)) return [];
    if (owner !== '.') return [owner];
    return [stemOf(path), posix.join(path, 'index')].flatMap((stem) => loose.get(stem) ?? []);
  }
  function namedBy(file: string): string[] {
    if (!EXTENSION.test(file)) return [];
    return [
      ...[...read(file).matchAll(NAME)].flatMap(([, name]) => named.get(stemOf(name!)) ?? []),
      ...references.pathsIn(file, ownerOf(file)).flatMap(placesAt),
    ];
  }
  const declaredFrom = walker((root) => references.declaredBy(root));
  const reachedFrom = walker((place) => {
    const files = projects.get(place)?.map((file) => posix.join(place, file));
    if (files === undefined) return namedBy(place);
    const ordinary = files.filter((file) => !isLeftOut.has(file));
    return [...references.declaredBy(place), ...ordinary.flatMap(namedBy)];
  });

  return (root, tests) => {
    const [own, declared] = [new Set(tests), declaredFrom([root])];
    const reached = [...reachedFrom([root, ...tests])];
    return {
      files: reached.filter((place) => isLeftOut.has(place) && !own.has(place)),
      undeclared: reached.filter(
        (place) => projects.has(place) && place !== '.' && !declared.has(place),
      ),
    };
  };
}
