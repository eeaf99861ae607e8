import type TS from 'typescript';
import { targetOf, ts } from '../source/compiler.js';
import { typeDeclarations } from '../source/exports.js';
import { unresolved } from '../source/mockable.js';
import {
  importExport,
  moduleSpecifier,
  nameOf,
  notExported,
  replacementOf,
  type Context,
} from './references.js';
import { quote } from '../syntax.js';

/** Whether `node` is the start of a name that is looked up in scope. */
function isReference(node: TS.Identifier): boolean {
  let name: TS.Node = node;
  for (;;) {
    const { parent } = name;
    const left = ts.isQualifiedName(parent)
      ? parent.left
      : ts.isPropertyAccessExpression(parent) && parent.expression;
    if (left !== name) break;
    name = parent;
  }
  const { parent } = name;
  return (
    ts.isTypeReferenceNode(parent) ||
    ts.isTypeQueryNode(parent) ||
    ts.isExpressionWithTypeArguments(parent) ||
    ts.isComputedPropertyName(parent)
  );
}

/** Types are structural, so a copy of an unexported one does as well as the original. */
function copyOf(context: Context, symbol: TS.Symbol): string | undefined {
  const declarations = typeDeclarations(symbol);
  if (declarations.length === 0 || declarations.some(ts.isClassDeclaration)) return undefined;
  return context.scope.copy(symbol, symbol.name, (local) =>
    declarations
      .map((node) => {
        const keyword = ts.isInterfaceDeclaration(node) ? 'interface' : 'type';
        return `${keyword} ${local}${reprint(context, node, node.name!.end)}`;
      })
      .join('\n'),
  );
}

function referenceTo(context: Context, node: TS.Identifier): string {
  const { checker } = context.module;
  const symbol = checker.getSymbolAtLocation(node);
  const isLocal = symbol?.declarations?.some(
    (at) => ts.isTypeParameterDeclaration(at) || ts.isParameter(at),
  );
  if (isLocal || node.text === 'globalThis' || node.text === 'undefined') return node.text;
  const target = symbol && targetOf(checker, symbol);
  if (!target?.declarations?.length) throw unresolved(node, node.text);
  const name = nameOf(context, symbol!, false) ?? copyOf(context, target);
  if (name === undefined) throw notExported(node);
  return name;
}

/** What must stand in the place of `node`, if it cannot be copied as it is. */
function substitute(context: Context, node: TS.Node): string | undefined {
  const { checker } = context.module;
  if (ts.isTypeParameterDeclaration(node)) context.scope.kept.add(node.name.text);
  if (ts.isIdentifier(node) && isReference(node)) return referenceTo(context, node);
  if (ts.isQualifiedName(node) && ts.isTypeReferenceNode(node.parent)) {
    const symbol = checker.getSymbolAtLocation(node);
    const replacement = symbol && replacementOf(context, targetOf(checker, symbol));
    return replacement && importExport(context, replacement);
  }
  if (
    ts.isStringLiteral(node) &&
    ts.isImportTypeNode(node.parent.parent) &&
    node.parent.parent.argument === node.parent
  ) {
    const module = checker.getSymbolAtLocation(node);
    if (module === undefined) throw unresolved(node, node.getText());
    return quote(moduleSpecifier(context, module, node.text));
  }
  return undefined;
}

/** The source text of `root`, from `start` on, with each name changed to suit the mock's file. */
function reprint(context: Context, root: TS.Node, start = root.getStart()): string {
  const { text } = root.getSourceFile();
  let [code, done] = ['', start];
  const visit = (node: TS.Node): void => {
    const other = substitute(context, node);
    if (other === undefined) return ts.forEachChild(node, visit);
    code += text.slice(done, node.getStart()) + other;
    done = node.end;
  };
  visit(root);
  return (code + text.slice(done, root.end)).replace(/\r\n?/g, '\n');
}

/** A type's parameters as a function declares them, and as the type is given them. */
export function typeParametersOf(
  context: Context,
  symbol: TS.Symbol,
): { declared: string; passed: string } {
  // Of merged declarations, any one may hold a parameter's constraint or default.
  const all = typeDeclarations(symbol).flatMap(({ typeParameters = [] }) => [...typeParameters]);
  const names = [...new Set(all.map(({ name }) => name.text))];
  if (names.length === 0) return { declared: '', passed: '' };
  const declared = names.map((name) => {
    context.scope.kept.add(name);
    const part = (field: 'constraint' | 'default', sign: string): string => {
      const node = all.find((each) => each.name.text === name && each[field])?.[field];
      return node ? ` ${sign} ${reprint(context, node)}` : '';
    };
    return `${name}${part('constraint', 'extends')}${part('default', '=')}`;
  });
  return { declared: `<${declared.join(', ')}>`, passed: `<${names.join(', ')}>` };
}
