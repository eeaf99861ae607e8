import { posix } from 'node:path';
import { parse } from 'jsonc-parser';
import { manifestIn, type Manifest, type Projects, type Read } from '../workspace/projects.js';

const RELATIVE = /['"`](\.\.?\/[^'"`?$\n]*)/g;
const BARE = /\b(?:from|import|require)\s*(?:\(\s*)?['"`]([^.'"`?$\s][^'"`?$\s]*)/g;
const KINDS_OF_DEPENDENCY = [
  'dependencies',
  'devDependencies',
  'peerDependencies',
  'optionalDependencies',
] as const;

interface TsConfig {
  compilerOptions?: { baseUrl?: unknown; paths?: Record<string, unknown> };
}

/** Gives the paths in the workspace that an import may stand for. */
type Alias = (specifier: string) => string[];

function aliasesIn(config: string, read: Read): Alias[] {
  const { baseUrl, paths } = (parse(read(config)) as TsConfig | null)?.compilerOptions ?? {};
  const base = posix.join(posix.dirname(config), typeof baseUrl === 'string' ? baseUrl : '.');
  return Object.entries(paths ?? {}).map(([pattern, listed]) => {
    const [start = '', end] = pattern.split('*');
    const targets = [listed].flat().filter((target) => typeof target === 'string');
    return (specifier) => {
      const fits =
        end === undefined
          ? specifier === start
          : specifier.startsWith(start) && specifier.endsWith(end);
      if (!fits) return [];
      const rest = specifier.slice(start.length, specifier.length - (end ?? '').length);
      return targets.map((target) => posix.join(base, target.split('*').join(rest)));
    };
  });
}

/** Where the projects of a workspace point, as far as their text shows. */
export interface References {
  /** The paths that a script of the project at `root` imports, or has in quotes. They need not exist. */
  pathsIn(script: string, root: string): string[];
  /** The roots of the projects that its manifests list, which Nx knows too. */
  declaredBy(root: string): string[];
}

export function referencesAmong(projects: Projects, read: Read): References {
  const packages = new Map<unknown, string>();
  const names = new Map<unknown, string>();
  const aliases = new Map<string, Alias[]>();
  const manifestsOf = (root: string): Manifest[] =>
    ['package.json', 'project.json'].map((file) => manifestIn(read(posix.join(root, file))));
  for (const root of projects.keys()) {
    const [npm, nx] = manifestsOf(root);
    packages.set(npm?.name, root);
    names.set(nx?.name ?? npm?.nx?.name ?? npm?.name ?? posix.basename(root), root);
    const configs = ['tsconfig.json', 'tsconfig.base.json'].map((file) => posix.join(root, file));
    aliases.set(
      root,
      configs.flatMap((config) => aliasesIn(config, read)),
    );
  }
  return {
    pathsIn(script, root) {
      const quoted = (pattern: RegExp): string[] =>
        [...read(script).matchAll(pattern)].map(([, text]) => text!);
      const inReach = [...aliases.get(root)!, ...aliases.get('.')!];
      return [
        ...quoted(RELATIVE).map((path) => posix.join(posix.dirname(script), path)),
        ...quoted(BARE).flatMap((specifier) => [
          ...inReach.flatMap((alias) => alias(specifier)),
          ...[packages.get(/^(@[^/]*\/)?[^/]*/.exec(specifier)![0]) ?? []].flat(),
        ]),
      ];
    },
    declaredBy(root) {
      const [npm, nx] = manifestsOf(root);
      const installed = KINDS_OF_DEPENDENCY.flatMap((kind) => Object.keys(npm?.[kind] ?? {}));
      const implicit = [nx?.implicitDependencies, npm?.nx?.implicitDependencies].flat();
      return [
        ...installed.flatMap((name) => packages.get(name) ?? []),
        ...implicit.flatMap((name) => names.get(name) ?? []),
      ];
    },
  };
}
