import module from 'node:module';
import type TS from 'typescript';
import { relativePath } from '../paths.js';

// As tsc does, where Node has it.
(module as { enableCompileCache?: () => unknown }).enableCompileCache?.();

/** Required, because `import` would first scan all 9 MB of the compiler for its export names. */
export const ts = module.createRequire(import.meta.url)('typescript') as typeof TS;

export function placeIn(file: TS.SourceFile, position: number, cwd: string): string {
  const { line } = file.getLineAndCharacterOfPosition(position);
  return `${relativePath(cwd, file.fileName)}:${line + 1}`;
}

export function textOf({ messageText }: TS.Diagnostic): string {
  return ts.flattenDiagnosticMessageText(messageText, ' ');
}

/** What an import or a re-export stands for, in the end. */
export function targetOf(checker: TS.TypeChecker, symbol: TS.Symbol): TS.Symbol {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return checker.getExportSymbolOfSymbol(target);
}

/** Code that cannot be mocked as it stands. The caller knows which line of the config asked for it. */
export class SourceProblem extends Error {
  constructor(
    readonly node: TS.Node,
    problem: string,
  ) {
    super(problem);
  }
}
