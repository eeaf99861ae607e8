import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type TS from 'typescript';

export type Format = 'commonjs' | 'module';

/** The project's own TypeScript, if it has one with the API of versions 5 and 6. Otherwise Kit's. */
function typeScriptFor(file: string): typeof TS {
  try {
    const own = createRequire(file)('typescript') as typeof TS;
    if (typeof own.createProgram === 'function' && parseInt(own.version) >= 5) return own;
  } catch {
    // It has none.
  }
  return createRequire(import.meta.url)('typescript') as typeof TS;
}

function readConfig(ts: typeof TS, path: string): TS.ParsedCommandLine {
  const refuse = ({ messageText }: TS.Diagnostic): never => {
    throw new Error(`${path}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
  };
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: refuse };
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, host)!;
  // Broken JSON, or a base that is not there, would leave options out unnoticed.
  const isFatal = ({ code }: TS.Diagnostic): boolean => code < 2000 || [5083, 6053].includes(code);
  const fatal = ts.getConfigFileParsingDiagnostics(parsed).find(isFatal);
  return fatal ? refuse(fatal) : parsed;
}

/** The project's options, but for where the output goes, and with the modules that Node will load. */
function optionsFor(ts: typeof TS, own: TS.CompilerOptions, format: Format): TS.CompilerOptions {
  const { CommonJS, ESNext, Node16, NodeNext } = ts.ModuleKind;
  const { jsx = ts.JsxEmit.React } = own;
  const followsNode = own.module !== undefined && own.module >= Node16 && own.module <= NodeNext;
  const isBundled = !followsNode && own.module !== CommonJS;
  return {
    target: ts.ScriptTarget.ES2022,
    ...((isBundled || followsNode) && { esModuleInterop: true }),
    ...own,
    ...(followsNode && {
      moduleResolution: own.moduleResolution ?? ts.ModuleResolutionKind.NodeNext,
    }),
    ...(format === 'commonjs' && { verbatimModuleSyntax: false }),
    module: format === 'module' ? ESNext : CommonJS,
    jsx: [ts.JsxEmit.Preserve, ts.JsxEmit.ReactNative].includes(jsx) ? ts.JsxEmit.React : jsx,
    ...{ noEmit: false, noEmitOnError: false, emitDeclarationOnly: false, noCheck: true },
    ...{ declaration: false, declarationMap: false, composite: false, incremental: false },
    ...{ sourceMap: false, inlineSourceMap: true, sourceRoot: undefined, mapRoot: undefined },
    ...{ outFile: undefined, outDir: undefined, allowJs: false, types: [] },
  };
}

/** CommonJS has no `import.meta`, so its values are written out. */
function withImportMeta(ts: typeof TS, file: string): TS.TransformerFactory<TS.SourceFile> {
  const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
  return (context) => {
    const { factory } = context;
    const visit = (node: TS.Node): TS.Node => {
      if (!ts.isMetaProperty(node) || node.keywordToken !== ts.SyntaxKind.ImportKeyword) {
        return ts.visitEachChild(node, visit, context);
      }
      const fields = Object.entries(meta).map(([name, value]) =>
        factory.createPropertyAssignment(name, factory.createStringLiteral(value)),
      );
      return factory.createObjectLiteralExpression(fields);
    };
    return (source) => ts.visitEachChild(source, visit, context);
  };
}

const programs = new Map<string, TS.Program>();

function programFor(
  ts: typeof TS,
  file: string,
  format: Format,
): [TS.Program, TS.SourceFile | undefined] {
  const path = ts.findConfigFile(dirname(file), (name) => ts.sys.fileExists(name));
  const key = `${format} ${path}`;
  let program = programs.get(key);
  let source = program?.getSourceFile(file);
  if (!program || !source || program.isSourceFileFromExternalLibrary(source)) {
    const config = path === undefined ? undefined : readConfig(ts, resolve(path));
    const ambient = config?.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name)) ?? [];
    const options = optionsFor(ts, config?.options ?? {}, format);
    program = ts.createProgram([file, ...ambient], options, undefined, program);
    programs.set(key, program);
    source = program.getSourceFile(file);
  }
  return [program, source];
}

/** The names that a CommonJS file exports, those of `export *` included. */
export function exportedNames(file: string): string[] {
  const [program, source] = programFor(typeScriptFor(file), file, 'commonjs');
  const checker = program.getTypeChecker();
  const symbol = source && checker.getSymbolAtLocation(source);
  return symbol ? checker.getExportsOfModule(symbol).map(({ name }) => name) : [];
}

/**
 * The file as `tsc` would emit it under the nearest tsconfig.json. That takes a whole program:
 * decorator metadata and constant enums depend on the types in other files.
 */
export function emit(file: string, format: Format): string {
  const ts = typeScriptFor(file);
  const [program, source] = programFor(ts, file, format);
  const transformers = { before: format === 'commonjs' ? [withImportMeta(ts, file)] : [] };

  let code: string | undefined;
  let flaws: readonly TS.Diagnostic[] | undefined;
  if (source !== undefined && !(format === 'commonjs' && file.endsWith('.mts'))) {
    flaws = program.getSyntacticDiagnostics(source);
    program.emit(source, (_name, text) => (code = text), undefined, false, transformers);
  } else {
    // JavaScript, or a module that tsc would not turn into CommonJS under its own name.
    const fileName = file.replace(/\.mts$/, '.ts');
    const compilerOptions = { ...program.getCompilerOptions(), allowJs: true };
    const options = { fileName, compilerOptions, transformers, reportDiagnostics: true };
    const output = ts.transpileModule(ts.sys.readFile(file) ?? '', options);
    [code, flaws] = [output.outputText, output.diagnostics];
  }
  const flaw = flaws?.find((each) => each.file !== undefined);
  if (flaw !== undefined) {
    const line = flaw.file!.getLineAndCharacterOfPosition(flaw.start ?? 0).line + 1;
    throw new SyntaxError(
      `${file}:${line}: ${ts.flattenDiagnosticMessageText(flaw.messageText, '\n')}`,
    );
  }
  if (code === undefined) throw new Error(`TypeScript ${ts.version} emitted nothing for ${file}.`);
  return code;
}
