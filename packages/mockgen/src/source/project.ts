import { dirname } from 'node:path';
import { refuse } from '@kit/core';
import type TS from 'typescript';
import { cached } from '../cached.js';
import { findUp, relativePath, slashed } from '../paths.js';
import { placeIn, textOf, ts } from './compiler.js';

/** One tsconfig, or the stand-in for a missing one. */
export interface Project {
  options: TS.CompilerOptions;
  files: ReadonlySet<string>;
  references: readonly TS.ProjectReference[];
}

/** Bad JSON or a missing base. An unknown option may just be another compiler version's. */
const isFatal = ({ code }: TS.Diagnostic): boolean =>
  code < 2000 || [5083, 6053, 18000].includes(code);

/** Finds the project of each file, and reads each tsconfig once. */
export class Projects {
  readonly #read = new Map<string, Project>();
  readonly #nearest = new Map<string, string | undefined>();
  readonly #trees = new Map<Project, Project[]>();
  readonly #none: Project = {
    options: { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ESNext },
    files: new Set(),
    references: [],
  };

  constructor(private readonly cwd: string) {}

  /** The nearest or the given tsconfig or, if that leaves `file` to one of its references, that one. */
  of(file: string, tsconfig?: string): Project {
    const folder = dirname(file);
    const path = tsconfig ?? cached(this.#nearest, folder, () => findUp(folder, 'tsconfig.json'));
    if (path === undefined) return this.#none;
    const root = this.#project(path);
    if (root.files.has(slashed(file))) return root;
    const tree = cached(this.#trees, root, () => this.#tree(root));
    return (
      tree.find(({ files }) => files.has(slashed(file))) ??
      tree.find(({ files }) => files.size > 0) ??
      root
    );
  }

  #tree(root: Project): Project[] {
    const tree = new Set([root]);
    for (const { references } of tree) {
      for (const reference of references)
        tree.add(this.#project(ts.resolveProjectReferencePath(reference)));
    }
    return [...tree];
  }

  #project(path: string): Project {
    return cached(this.#read, slashed(path), () => {
      const fail = (error: TS.Diagnostic): never =>
        refuse(
          error.file
            ? placeIn(error.file, error.start ?? 0, this.cwd)
            : relativePath(this.cwd, path),
          textOf(error),
        );
      const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: fail };
      const parsed = ts.getParsedCommandLineOfConfigFile(slashed(path), undefined, host)!;
      ts.getConfigFileParsingDiagnostics(parsed).filter(isFatal).forEach(fail);
      const { options, fileNames, projectReferences = [] } = parsed;
      return { options, files: new Set(fileNames), references: projectReferences };
    });
  }
}
