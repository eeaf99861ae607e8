import { dirname, resolve } from 'node:path';
import type TS from 'typescript';
import { findUp, isInstalled, relativePath, slashed } from '../paths.js';
import { ts } from '../source/compiler.js';
import { TYPESCRIPT } from '../source/files.js';
import type { Project } from '../source/project.js';

/** The file that is being generated. */
export interface Destination {
  file: string;
  project: Project;
  projectOf(file: string): Project;
}

/** Whether imports follow Node's own rules, and so need an extension. */
function followsNode({
  module = 0,
  moduleResolution,
}: {
  module?: number;
  moduleResolution?: TS.ModuleResolutionKind;
}): boolean {
  const { Node16, NodeNext } = ts.ModuleResolutionKind;
  if (moduleResolution !== undefined)
    return moduleResolution === Node16 || moduleResolution === NodeNext;
  return module >= Number(ts.ModuleKind.Node16) && module <= Number(ts.ModuleKind.NodeNext);
}

function formatOf(file: string, options: TS.CompilerOptions): TS.ResolutionMode {
  return followsNode(options)
    ? ts.getImpliedNodeFormatForFile(slashed(file), undefined, ts.sys, options)
    : undefined;
}

/** Whether a default import of `file` gives its whole `module.exports`, as Node has it. */
export function defaultIsWholeModule(to: Destination, file: TS.SourceFile): boolean {
  const { options } = to.project;
  return (
    formatOf(to.file, options) === ts.ModuleKind.ESNext &&
    formatOf(file.fileName, options) === ts.ModuleKind.CommonJS
  );
}

export function resolvesTo(to: Destination, specifier: string, file: string): boolean {
  const { options } = to.project;
  const mode = formatOf(to.file, options);
  const found = ts.resolveModuleName(
    specifier,
    slashed(to.file),
    options,
    ts.sys,
    undefined,
    undefined,
    mode,
  );
  return found.resolvedModule?.resolvedFileName === slashed(file);
}

function withExtension(path: string, options: TS.CompilerOptions): string {
  return path.replace(TYPESCRIPT, (whole, declaration: string | undefined, extension: string) => {
    const needsOne = followsNode(options) || /^[cm]/.test(extension);
    if (
      options.rewriteRelativeImportExtensions ||
      (needsOne && options.allowImportingTsExtensions)
    ) {
      if (declaration === undefined) return whole;
    }
    return needsOne ? `.${extension.replace(/tsx?$/, 'js')}` : '';
  });
}

function* aliasesOf(file: string, options: TS.CompilerOptions): Generator<string> {
  const base = (options['baseUrl'] ?? options['pathsBasePath']) as string;
  for (const [alias, targets] of Object.entries(options.paths ?? {})) {
    if (!alias.includes('*')) yield alias;
    for (const target of alias.includes('*') ? targets : []) {
      const [start = '', end = ''] = slashed(resolve(base, target)).split('*');
      for (const path of [withExtension(file, options), file, dirname(file)]) {
        if (!path.startsWith(start) || !path.endsWith(end)) continue;
        yield alias.replace('*', () => path.slice(start.length, path.length - end.length));
      }
    }
  }
}

function* packageNamesOf(file: string, options: TS.CompilerOptions): Generator<string> {
  const manifest = findUp(dirname(file), 'package.json');
  if (manifest === undefined) return;
  const json = ts.readConfigFile(manifest, (path) => ts.sys.readFile(path)).config as
    { name?: unknown } | undefined;
  if (typeof json?.name !== 'string') return;
  const name = json.name.replace(/^@types\/(.+)__/, '@$1/').replace(/^@types\//, '');
  yield name;
  yield `${name}/${withExtension(relativePath(dirname(manifest), file), options)}`;
}

/** How to import `file`: by a relative path within a project, and by a name, if any, from outside. */
export function specifierOf(to: Destination, file: string): string {
  const { options } = to.project;
  if (isInstalled(file) || to.projectOf(file) !== to.project) {
    const names = [...aliasesOf(slashed(file), options), ...packageNamesOf(file, options)];
    const name = names.find((candidate) => resolvesTo(to, candidate, file));
    if (name !== undefined) return name;
  }
  const path = withExtension(relativePath(dirname(to.file), file), options);
  return path.startsWith('../') ? path : `./${path}`;
}
