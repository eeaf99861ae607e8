import type TS from 'typescript';
import { isPath } from '../paths.js';
import { SourceProblem, targetOf, ts } from '../source/compiler.js';
import { exportsOf, identityOf, listExports, type Export } from '../source/exports.js';
import type { Module } from '../source/program.js';
import type { Scope } from './scope.js';
import { defaultIsWholeModule, resolvesTo, specifierOf, type Destination } from './specifier.js';

/** What the code of one mock is written for. */
export interface Context {
  scope: Scope;
  to: Destination;
  /** The module that the mocked type is taken from. */
  module: Module;
  replacements: ReadonlyMap<string, Export>;
  /** Collects the identities of the types that were replaced. */
  replaced: Set<string>;
}

function fileOfModule(module: TS.Symbol | undefined): TS.SourceFile | undefined {
  return module?.declarations?.find(ts.isSourceFile);
}

/** `written` is what the source imports the module by. A name is kept if it works from the mock. */
export function moduleSpecifier({ to }: Context, module: TS.Symbol, written?: string): string {
  const file = fileOfModule(module);
  if (file === undefined) return written ?? module.name.slice(1, -1);
  if (written !== undefined && !isPath(written) && resolvesTo(to, written, file.fileName))
    return written;
  return specifierOf(to, file.fileName);
}

function importFrom(
  context: Context,
  [module, specifier]: [TS.Symbol | undefined, string],
  { name, exported }: Pick<Export, 'name' | 'exported'>,
  isValue: boolean,
): string {
  const local = context.scope.import(
    specifier,
    exported === 'export=' ? 'default' : exported,
    name,
    isValue,
  );
  const file = exported === 'default' ? fileOfModule(module) : undefined;
  return file && defaultIsWholeModule(context.to, file) ? `${local}.default` : local;
}

/** Imports an export, and gives the code that names it. */
export function importExport(context: Context, type: Export, isValue = false): string {
  const { source, symbol } = type.module;
  const { within = [], exported, name } = type;
  const outer = importFrom(
    context,
    [symbol, isPath(source) ? specifierOf(context.to, source) : source],
    {
      exported,
      name: name
        .split('.')
        .slice(0, -within.length || undefined)
        .join('.'),
    },
    isValue,
  );
  return [outer, ...within].join('.');
}

export function replacementOf(context: Context, symbol: TS.Symbol): Export | undefined {
  const replacement = context.replacements.get(identityOf(symbol));
  if (replacement !== undefined) context.replaced.add(identityOf(symbol));
  return replacement;
}

/** Repeats the import by which the source got a name. */
function throughImport(context: Context, alias: TS.Symbol, isValue: boolean): string | undefined {
  const { checker } = context.module;
  const statement = ts.findAncestor(alias.declarations?.[0], ts.isImportDeclaration);
  const module = statement && checker.getSymbolAtLocation(statement.moduleSpecifier);
  if (module === undefined) return undefined;
  const target = targetOf(checker, alias);
  const found = listExports(checker, module).find(({ symbol }) => symbol === target);
  const specifier = moduleSpecifier(
    context,
    module,
    (statement!.moduleSpecifier as TS.StringLiteral).text,
  );
  return importFrom(
    context,
    [module, specifier],
    found ?? { name: alias.name, exported: '*' },
    isValue,
  );
}

/** Spells out what `import A = ns.B` or `import A = require('b')` stands for. */
function throughAlias(context: Context, alias: TS.Symbol, isValue: boolean): string | undefined {
  const { checker } = context.module;
  const reference = alias.declarations?.find(ts.isImportEqualsDeclaration)?.moduleReference;
  if (reference === undefined) return undefined;
  if (ts.isExternalModuleReference(reference)) {
    const module = checker.getSymbolAtLocation(reference.expression);
    if (module === undefined) return undefined;
    const isWhole = module.exports?.has(ts.InternalSymbolName.ExportEquals) === true;
    const specifier = moduleSpecifier(
      context,
      module,
      (reference.expression as TS.StringLiteral).text,
    );
    return importFrom(
      context,
      [module, specifier],
      { name: alias.name, exported: isWhole ? 'export=' : '*' },
      isValue,
    );
  }
  const spell = (name: TS.EntityName): string | undefined => {
    if (ts.isQualifiedName(name)) {
      const outer = spell(name.left);
      return outer && `${outer}.${name.right.text}`;
    }
    const symbol = checker.getSymbolAtLocation(name);
    return symbol && nameOf(context, symbol, isValue);
  };
  return spell(reference);
}

/** Names a symbol through the module or the namespace that declares it. */
function throughContainer(
  context: Context,
  symbol: TS.Symbol,
  isValue: boolean,
): string | undefined {
  const { checker } = context.module;
  const [declaration] = symbol.declarations ?? [];
  if (declaration === undefined) return undefined;
  if (ts.isSourceFile(declaration))
    return context.scope.import(moduleSpecifier(context, symbol), '*', 'imported', isValue);
  const container = ts.findAncestor(
    declaration.parent,
    (node) => ts.isSourceFile(node) || ts.isModuleDeclaration(node),
  )!;
  const isNamespace = ts.isModuleDeclaration(container);
  const owner = checker.getSymbolAtLocation(isNamespace ? container.name : container);
  if (owner === undefined || container.flags & ts.NodeFlags.GlobalAugmentation) {
    context.scope.kept.add(symbol.name);
    return symbol.name;
  }
  const found = listExports(checker, owner).find((item) => item.symbol === symbol);
  if (found === undefined) return undefined;
  if (isNamespace && ts.isIdentifier(container.name)) {
    const outer = nameOf(context, owner, isValue);
    return outer && `${outer}.${found.exported}`;
  }
  return importFrom(context, [owner, moduleSpecifier(context, owner)], found, isValue);
}

/** Code that means in the mock's file what `symbol` means in the source. Undefined if it is private. */
export function nameOf(context: Context, symbol: TS.Symbol, isValue: boolean): string | undefined {
  const target = targetOf(context.module.checker, symbol);
  const known =
    replacementOf(context, target) ??
    exportsOf(context.module).find((item) => item.symbol === target);
  if (known !== undefined) return importExport(context, known, isValue);
  return (
    throughImport(context, symbol, isValue) ??
    throughContainer(context, target, isValue) ??
    throughAlias(context, symbol, isValue)
  );
}

export function notExported(node: TS.Node): SourceProblem {
  return new SourceProblem(
    node,
    `the mock has to name ${node.getText()}, which is not exported. Export it.`,
  );
}
