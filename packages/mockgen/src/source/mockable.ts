import type TS from 'typescript';
import { SourceProblem, targetOf, ts } from './compiler.js';
import { typeDeclarations } from './exports.js';

/** Whether the compiler put `any` in the place of a type that it could not find. */
export function isUnresolved(type: TS.Type): boolean {
  const { intrinsicName } = type as { intrinsicName?: string };
  return intrinsicName === 'error' || intrinsicName === 'unresolved';
}

export function unresolved(node: TS.Node, what: string): SourceProblem {
  return new SourceProblem(
    node,
    `${what} cannot be resolved, so the mock would be wrong. Install or import what is missing, or set tsconfig.`,
  );
}

/** A missing base would silently take its members with it. */
export function checkBases(
  checker: TS.TypeChecker,
  symbol: TS.Symbol,
  seen = new Set<TS.Symbol>(),
): void {
  if (seen.has(symbol)) return;
  seen.add(symbol);
  const check = (node: TS.Node): void => {
    if (ts.isParenthesizedTypeNode(node)) return check(node.type);
    if (ts.isIntersectionTypeNode(node)) return node.types.forEach(check);
    const isBase = ts.isExpressionWithTypeArguments(node);
    if (!isBase && !ts.isTypeReferenceNode(node)) return;
    const named = checker.getSymbolAtLocation(isBase ? node.expression : node.typeName);
    const target = named && targetOf(checker, named);
    if (
      isUnresolved(checker.getTypeAtLocation(node)) ||
      (target && checker.isUnknownSymbol(target))
    ) {
      throw unresolved(node, node.getText());
    }
    if (target === undefined) return;
    checkBases(checker, target, seen);
    // Pick, Omit and their like take their members from their first argument.
    const [first] = node.typeArguments ?? [];
    const declarations = checker.getTypeAtLocation(node).getSymbol()?.declarations;
    if (first && declarations?.some(ts.isMappedTypeNode)) check(first);
  };
  for (const node of typeDeclarations(symbol)) {
    if (ts.isTypeAliasDeclaration(node)) check(node.type);
    else
      node.heritageClauses
        ?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
        ?.types.forEach(check);
  }
}

/** Whether the members of a type depend on a type argument: `T`, or `{ [K in Keys]: V }`. */
export function isOpen(checker: TS.TypeChecker, type: TS.Type): boolean {
  if (type.flags & ts.TypeFlags.InstantiableNonPrimitive) return true;
  const isMapped =
    type.flags & ts.TypeFlags.Object && (type as TS.ObjectType).objectFlags & ts.ObjectFlags.Mapped;
  return Boolean(isMapped) && !hasKnownMembers(checker, type);
}

function hasKnownMembers(checker: TS.TypeChecker, type: TS.Type): boolean {
  if (type.isIntersection()) {
    const closed = type.types.filter((part) => !isOpen(checker, part));
    const isObject = closed.every((part) => hasKnownMembers(checker, part));
    // `T & {}` may well be a string.
    const isUseful = (part: TS.Type): boolean =>
      part.getProperties().length + part.getCallSignatures().length > 0;
    return isObject && (closed.length === type.types.length || closed.some(isUseful));
  }
  if (!(type.flags & ts.TypeFlags.Object) || checker.isArrayType(type) || checker.isTupleType(type))
    return false;
  if (!((type as TS.ObjectType).objectFlags & ts.ObjectFlags.Mapped)) return true;
  return type.getProperties().length + checker.getIndexInfosOfType(type).length > 0;
}

/** Whether this is an interface, a class, or an alias of an object or a function. */
export function isMockable(checker: TS.TypeChecker, symbol: TS.Symbol): boolean {
  if (typeDeclarations(symbol).length === 0) return false;
  if (!(symbol.flags & ts.SymbolFlags.TypeAlias)) return true;
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  // An unresolved alias is taken, so that it is reported and not passed over.
  return isUnresolved(type) || hasKnownMembers(checker, type);
}

export function isFunctionType(checker: TS.TypeChecker, symbol: TS.Symbol): boolean {
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  return type.getCallSignatures().length > 0 && type.getProperties().length === 0;
}
