// The public API of each package as text: a line for each name that must stay, and then the declarations.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { format } from 'prettier';
import ts from 'typescript';

const PUBLIC_IN_CORE = { '.': ['TestScope'], './suite': ['suiteScope'] };
const { Alias, Type, Value } = ts.SymbolFlags;
const printer = ts.createPrinter({ removeComments: true });

function packageIn(folder, name) {
  const { exports, bin = {} } = JSON.parse(readFileSync(`${folder}/${name}/package.json`, 'utf8'));
  const entries = Object.entries(exports)
    .filter(([path, to]) => to !== null && !path.startsWith('./internal'))
    .filter(([path]) => name !== 'core' || path in PUBLIC_IN_CORE)
    .map(([path, { types }]) => ({ path, file: types && resolve(folder, name, types) }));
  return { name, entries, commands: Object.keys(bin) };
}

const targetOf = (checker, symbol) =>
  symbol.flags & Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** One `export type` on the way is enough to leave a program without the value. */
function isValue(checker, symbol) {
  if (!(symbol.flags & Alias)) return Boolean(symbol.flags & Value);
  if (symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration)) return false;
  const next = checker.getImmediateAliasedSymbol(symbol);
  return next !== undefined && isValue(checker, next);
}

const isForeign = (node) => node.getSourceFile().fileName.includes('/node_modules/');
const isHidden = (node) =>
  ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;

/** Those that Kit declares, inherited ones too. */
function membersOf(checker, symbol) {
  const types = [
    ...(symbol.flags & Type ? [checker.getDeclaredTypeOfSymbol(symbol)] : []),
    ...(symbol.flags & Value ? [checker.getTypeOfSymbol(symbol)] : []),
  ];
  return types
    .flatMap((type) => (type.isUnion() ? type.types : type))
    .filter((type) => !checker.isArrayLikeType(type))
    .flatMap((type) => checker.getPropertiesOfType(type))
    .filter(
      ({ declarations = [] }) => !declarations.some((node) => isForeign(node) || isHidden(node)),
    )
    .map((member) => checker.symbolToString(member));
}

/** Adds a symbol's declarations, and those of Kit's own types that they mention. */
function collect(checker, symbol, found) {
  const target = targetOf(checker, symbol);
  for (const declaration of target.declarations ?? []) {
    const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    if (!ts.isSourceFile(node.parent ?? {}) || found.has(node)) continue;
    if (node.parent.fileName.includes('/node_modules/')) continue;
    found.add(node);
    const visit = (part) => {
      const named = ts.isIdentifier(part) && checker.getSymbolAtLocation(part);
      if (named) collect(checker, named, found);
      ts.forEachChild(part, visit);
    };
    visit(node);
  }
}

function reportOf(program, { name, entries, commands }) {
  const checker = program.getTypeChecker();
  const names = new Set(commands.map((command) => `@kit/${name} ${command} (command)`));
  const [found, exported] = [new Set(), new Set()];
  const addMembers = (owner, symbol) => {
    names.add(owner);
    for (const member of membersOf(checker, symbol)) names.add(`${owner}.${member}`);
  };
  for (const { path, file } of entries) {
    const entry = `@kit/${name}${path.slice(1)}`;
    names.add(entry);
    if (file === undefined) continue;
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    for (const symbol of checker.getExportsOfModule(module)) {
      if (name === 'core' && !PUBLIC_IN_CORE[path].includes(symbol.name)) continue;
      const target = targetOf(checker, symbol);
      exported.add(target);
      addMembers(`${entry} ${symbol.name}`, target);
      if (isValue(checker, symbol)) names.add(`${entry} ${symbol.name} (value)`);
      if (target.flags & Type) names.add(`${entry} ${symbol.name} (type)`);
      collect(checker, symbol, found);
    }
  }
  for (const node of found) {
    const symbol = node.name && checker.getSymbolAtLocation(node.name);
    if (symbol?.flags & Type && !exported.has(symbol))
      addMembers(`@kit/${name} <${symbol.name}>`, symbol);
  }
  const lines = [...names].sort().map((line) => `// ${line}`);
  const texts = [...found].map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.parent)
      .replace(/^export (default )?/, ''),
  );
  const text = `${lines.join('\n')}\n\n${texts.sort().join('\n')}`;
  return format(text, { parser: 'typescript', printWidth: 100, singleQuote: true });
}

/** The report of each package in a folder, by its name. */
export async function reportsOf(folder) {
  const packages = readdirSync(folder).map((name) => packageIn(folder, name));
  const program = ts.createProgram(
    packages.flatMap(({ entries }) => entries.flatMap(({ file }) => file ?? [])),
    { module: ts.ModuleKind.NodeNext, lib: ['lib.es5.d.ts'], types: [] },
  );
  const reports = new Map();
  for (const each of packages) reports.set(each.name, await reportOf(program, each));
  return reports;
}

/** A type in angle brackets is not exported, so no program knows its name. While it has that name, it keeps its members. */
export function goneFrom(stored, report) {
  const lines = new Set(report.split('\n'));
  return (stored.match(/^\/\/ .*/gm) ?? []).filter((line) => {
    const [unexported] = /^\/\/ \S+ <\w+>/.exec(line) ?? [];
    return !lines.has(line) && (unexported === undefined || lines.has(unexported));
  });
}
