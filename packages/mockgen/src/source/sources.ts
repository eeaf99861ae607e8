import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import { refuse } from '@kit/core';
import type { Settings } from '../config/keys.js';
import { isPath, isWithin, statOf } from '../paths.js';
import { filesIn, locate } from './files.js';
import { importerIn, Programs, type Module } from './program.js';
import { Projects, type Project } from './project.js';

/** A file, a folder or a package that types are taken from. */
export interface Source {
  /** Undefined for a package. */
  path: string | undefined;
  isFolder: boolean;
  /** Compiles. Open every source before loading any. */
  load(): Module[];
}

/** Turns what a config calls a source into modules. */
export class Sources {
  readonly #projects: Projects;
  readonly #programs: Programs;

  constructor(
    private readonly folder: string,
    cwd: string,
  ) {
    this.#projects = new Projects(cwd);
    this.#programs = new Programs(folder, cwd);
  }

  projectOf(file: string, { tsconfig: { value, base, where } }: Settings): Project {
    if (value === undefined) return this.#projects.of(file);
    const given = resolve(base, value);
    const path = statOf(given)?.isDirectory() ? join(given, 'tsconfig.json') : given;
    if (!existsSync(path)) refuse(where, `there is no tsconfig ${value}.`);
    return this.#projects.of(file, path);
  }

  open(source: string, base: string, where: string, settings: Settings): Source {
    if (!isPath(source)) return this.#openPackage(source, where, settings);
    const path = locate(source, base, where);
    const isFolder = statOf(path)!.isDirectory();
    const isBuilt = (file: string): boolean => {
      if (!/\.d\.[cm]?ts$/.test(file)) return false;
      const { outDir, declarationDir = outDir } = this.projectOf(file, settings).options;
      return (
        declarationDir !== undefined &&
        isWithin(declarationDir, file) &&
        !isWithin(declarationDir, path)
      );
    };
    const files = isFolder ? filesIn(path, settings, isBuilt) : [path];
    const loaders = files.map((file) => this.#programs.want(this.projectOf(file, settings), file));
    return { path, isFolder, load: () => loaders.map((load) => load()) };
  }

  #openPackage(name: string, where: string, settings: Settings): Source {
    const loader = this.#programs.want(this.projectOf(importerIn(this.folder), settings), name);
    const load = (): Module[] => {
      const module = loader();
      if (module.symbol !== undefined) return [module];
      const remedy = existsSync(join(this.folder, name))
        ? `For the path, write ./${name}.`
        : `Install ${isBuiltin(name) ? '@types/node' : 'it and its types, or write a path as ./src'}.`;
      return refuse(where, `no types were found for the package "${name}". ${remedy}`);
    };
    return { path: undefined, isFolder: false, load };
  }
}
