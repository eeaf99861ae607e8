import { isBuiltin } from 'node:module';
import { refuse } from '@kit/core';
import type TS from 'typescript';
import { cached } from '../cached.js';
import { isInstalled, isPath, slashed } from '../paths.js';
import { placeIn, textOf, ts } from './compiler.js';
import type { Project } from './project.js';

/** A module to take types from. */
export interface Module {
  program: TS.Program;
  checker: TS.TypeChecker;
  /** Undefined for a file with no imports or exports. */
  symbol: TS.Symbol | undefined;
  /** An absolute path, or the name that it is imported by. */
  source: string;
}

/** The made-up file that imports the sources given by name, so that the compiler resolves them. */
export const importerIn = (folder: string): string => `${slashed(folder)}/kit-mockgen-sources.ts`;

/** Whether a file can change a type without being imported. The rest of a project is not parsed. */
function isAmbient(text: string): boolean {
  return (
    /\bdeclare\s+(global|module)\b|<reference\s/.test(text) || !/^(import|export)\b/m.test(text)
  );
}

/** The compiler's own declarations are mostly comments, which a regex skips faster than its scanner. */
function readLibrary(
  file: string,
  how: TS.ScriptTarget | TS.CreateSourceFileOptions,
): TS.SourceFile | undefined {
  const text = ts.sys.readFile(file)?.replace(/\n[ \t]*\/\*\*[^]*?\*\//g, '');
  return text === undefined ? undefined : ts.createSourceFile(file, text, how);
}

/** Builds one program for each project, out of all the sources that are wanted from it. */
export class Programs {
  readonly #wanted = new Map<Project, Set<string>>();
  readonly #built = new Map<Project, TS.Program>();
  readonly #installed = new Map<string, TS.SourceFile | undefined>();

  constructor(
    private readonly folder: string,
    private readonly cwd: string,
  ) {}

  /** Gives the function that loads the module. Ask for every module before loading any. */
  want(project: Project, source: string): () => Module {
    const wanted = cached(this.#wanted, project, () => new Set()).add(source);
    return () => {
      const program = cached(this.#built, project, () => this.#build(project, [...wanted]));
      const checker = program.getTypeChecker();
      const node = isPath(source)
        ? program.getSourceFile(source)
        : program
            .getSourceFile(importerIn(this.folder))!
            .statements.map((statement) => (statement as TS.ImportDeclaration).moduleSpecifier)
            .find((specifier) => (specifier as TS.StringLiteral).text === source);
      return { program, checker, source, symbol: node && checker.getSymbolAtLocation(node) };
    };
  }

  #build(project: Project, sources: string[]): TS.Program {
    const names = sources.filter((source) => !isPath(source));
    // Before TypeScript 6, no `types` meant all of them.
    const { types = ['*'] } = project.options;
    const options: TS.CompilerOptions = {
      ...project.options,
      types: names.some(isBuiltin) ? [...types, 'node'] : types,
      strictNullChecks: true,
      noEmit: true,
    };
    const importer = importerIn(this.folder);
    const imports = names.map((name, at) => `import * as _${at} from ${JSON.stringify(name)};\n`);
    const host = this.#host(options, importer, imports.join(''));
    const roots = new Set(sources.filter(isPath).map(slashed));
    for (const file of project.files) {
      if (roots.has(file) || file.endsWith('.json')) continue;
      if (isAmbient(ts.sys.readFile(file) ?? '')) roots.add(file);
    }
    if (names.length > 0) roots.add(importer);
    const projectReferences = project.references;
    const program = ts.createProgram({ rootNames: [...roots], options, host, projectReferences });

    // The parser recovers from a syntax error by dropping members.
    for (const file of program.getSourceFiles()) {
      if (isInstalled(file.fileName)) continue;
      const [error] = program.getSyntacticDiagnostics(file);
      if (error) refuse(placeIn(file, error.start, this.cwd), `${textOf(error)} Fix that first.`);
    }
    return program;
  }

  #host(options: TS.CompilerOptions, importer: string, imports: string): TS.CompilerHost {
    const plain = ts.createCompilerHost(options);
    const library = `${plain.getDefaultLibLocation!()}/`;
    const getSourceFile: TS.CompilerHost['getSourceFile'] = (file, how) => {
      if (file === importer) return ts.createSourceFile(file, imports, how);
      const read = (): TS.SourceFile | undefined =>
        file.startsWith(library) ? readLibrary(file, how) : plain.getSourceFile(file, how);
      if (!isInstalled(file)) return read();
      return cached(this.#installed, `${JSON.stringify(how)}${file}`, read);
    };
    const host = {
      ...plain,
      getSourceFile,
      getCurrentDirectory: () => this.folder,
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
      // As editors do, so that a referenced project need not be built, and a stale build is not read.
      useSourceOfProjectReferenceRedirect: () => true,
    };
    return host;
  }
}
