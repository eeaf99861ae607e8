import { byText } from '@kit/core';
import type TS from 'typescript';
import { cached } from '../cached.js';
import { targetOf, ts } from './compiler.js';
import type { Module } from './program.js';

/** One export of a module. */
export interface Export {
  module: Module;
  symbol: TS.Symbol;
  /** What a config calls it. A default export goes by the name in its declaration. */
  name: string;
  /** What an import calls it: a name, `default`, or `export=`. */
  exported: string;
  /** For a type inside a namespace, the names after the export's: `['UserDelegate']`. */
  within?: readonly string[];
}

const lists = new WeakMap<TS.TypeChecker, Map<TS.Symbol, Omit<Export, 'module'>[]>>();

function declaredName(symbol: TS.Symbol): string {
  const [declaration] = symbol.declarations ?? [];
  const name = declaration && ts.getNameOfDeclaration(declaration);
  return name !== undefined && ts.isIdentifier(name) ? name.text : 'Default';
}

/** Named exports in the order of their names, and then the default. */
export function listExports(checker: TS.TypeChecker, module: TS.Symbol): Omit<Export, 'module'>[] {
  return cached(
    cached(lists, checker, () => new Map()),
    module,
    () => {
      const whole = module.exports?.get(ts.InternalSymbolName.ExportEquals);
      const all = [...new Set([...checker.getExportsOfModule(module), ...(whole ? [whole] : [])])];
      const list = all.map((alias) => {
        const [symbol, exported] = [targetOf(checker, alias), alias.name];
        const isNameless = exported === 'default' || exported === 'export=';
        return { symbol, exported, name: isNameless ? declaredName(symbol) : exported };
      });
      const rank = ({ name, exported }: (typeof list)[number]): number => Number(name !== exported);
      return list.sort((a, b) => rank(a) - rank(b) || byText(a.name, b.name));
    },
  );
}

export function exportsOf(module: Module): Export[] {
  const list = module.symbol ? listExports(module.checker, module.symbol) : [];
  return list.map((item) => ({ ...item, module }));
}

/** What a namespace exports, each by its dotted name. Nothing for any other export. */
export function exportsInside(outer: Export): Export[] {
  if (!(outer.symbol.flags & ts.SymbolFlags.Module)) return [];
  return listExports(outer.module.checker, outer.symbol)
    .filter(({ exported }) => exported !== 'export=')
    .map(({ symbol, exported }) => ({
      ...outer,
      symbol,
      name: `${outer.name}.${exported}`,
      within: [...(outer.within ?? []), exported],
    }));
}

/** The exports among which a dotted name would be: those of the namespace that it starts with. */
export function neighboursOf(name: string, exports: Export[]): Export[] {
  const inside = (outers: Export[]): Export[] =>
    outers.filter((each) => name.startsWith(`${each.name}.`)).flatMap(exportsInside);
  // An importer chooses the name of an `export =`, so that may go by any.
  const wholes = exports
    .filter(({ exported, within }) => exported === 'export=' && within === undefined)
    .map((whole) => ({ ...whole, name: name.split('.')[0]! }));
  const named = inside(exports);
  const outer = named.length > 0 ? named : inside(wholes);
  return outer.length === 0 ? exports : neighboursOf(name, outer);
}

export type TypeDeclaration =
  TS.InterfaceDeclaration | TS.TypeAliasDeclaration | TS.ClassDeclaration;

export function typeDeclarations({ declarations = [] }: TS.Symbol): TypeDeclaration[] {
  return declarations.filter(
    (node) =>
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isClassDeclaration(node),
  );
}

/** Names a declaration in a way that holds across programs. */
export function identityOf(symbol: TS.Symbol): string {
  const [node] = symbol.declarations ?? [];
  return `${node?.getSourceFile().fileName}:${node?.pos}`;
}
