import { byText } from '@kit/core';
import type TS from 'typescript';
import { isInstalled } from '../paths.js';
import { ts } from '../source/compiler.js';
import { isOpen, isUnresolved, unresolved } from '../source/mockable.js';
import { quote } from '../syntax.js';
import type { MockMember, MockModel } from './types.js';

type Kind = Pick<MockMember, 'kind' | 'overloads'>;

const PROPERTY: Kind = { kind: 'property', overloads: 0 };
const { VoidKeyword, NumberKeyword, StringKeyword, BooleanKeyword, ArrayType } = ts.SyntaxKind;
const PLAIN_RESULTS = new Set([
  VoidKeyword,
  NumberKeyword,
  StringKeyword,
  BooleanKeyword,
  ArrayType,
]);

const PROMISE_KEYS = /^(then|catch|finally|__@toStringTag@\d+)$/;

function addsNothing(checker: TS.TypeChecker, type: TS.Type): boolean {
  return checker
    .getPropertiesOfType(type)
    .every(({ escapedName }) => PROMISE_KEYS.test(String(escapedName)));
}

/** A plain promise cannot stand in for a query builder, nor for a promise with more members. */
function isPromise(checker: TS.TypeChecker, type: TS.Type): boolean {
  const test = (part: TS.Type): boolean => isPromise(checker, part);
  if (type.isUnion()) return type.types.every(test);
  if (type.isIntersection()) return type.types.some(test) && addsNothing(checker, type);
  if (type.flags & ts.TypeFlags.Instantiable) {
    const constraint = checker.getBaseConstraintOfType(type);
    return constraint !== undefined && constraint !== type && test(constraint);
  }
  if (!(type.flags & ts.TypeFlags.Object)) return false;
  if (/^Promise(Like)?$/.test(type.getSymbol()?.name ?? ''))
    return type.getProperty('then') !== undefined;
  const declared = (type as Partial<TS.TypeReference>).target ?? type;
  return (
    declared.isClassOrInterface() &&
    checker.getBaseTypes(declared).some(test) &&
    addsNothing(checker, type)
  );
}

/** An installed package may refer to types that are absent, and its user cannot mend that. */
function checkResolved(type: TS.Type, node: TS.Node | undefined, what: string): void {
  if (node && isUnresolved(type) && !isInstalled(node.getSourceFile().fileName))
    throw unresolved(node, what);
}

function callOf(checker: TS.TypeChecker, signatures: readonly TS.Signature[]): MockModel['call'] {
  if (signatures.length === 0) return undefined;
  const isAsync = signatures.every((signature) => {
    const result = signature.getReturnType();
    checkResolved(result, signature.declaration, 'the return type');
    return isPromise(checker, result);
  });
  return { kind: isAsync ? 'async' : 'method', overloads: signatures.length };
}

/** A field that holds a plain function is a method. One that may be null, or has members, is not. */
function kindOf(checker: TS.TypeChecker, type: TS.Type, isOptional: boolean): Kind {
  const parts = type.isUnion() ? type.types : [type];
  const present = parts.filter(({ flags }) => !(isOptional && flags & ts.TypeFlags.Undefined));
  const [only] = present;
  if (present.length !== 1 || !(only!.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
    return PROPERTY;
  const signatures = only!.getCallSignatures();
  if (signatures.length === 0 || only!.getProperties().length > 0) return PROPERTY;
  return callOf(checker, signatures)!;
}

/** Most methods spell their result out, and reading that is much quicker than working out a type. */
function declaredKind(checker: TS.TypeChecker, member: TS.Symbol): Kind | undefined {
  const { flags, declarations = [] } = member;
  if (!(flags & ts.SymbolFlags.Method) || declarations.length === 0) return undefined;
  let isAsync = true;
  for (const node of declarations) {
    const result = ts.isMethodSignature(node) ? node.type : undefined;
    if (result === undefined) return undefined;
    if (PLAIN_RESULTS.has(result.kind)) isAsync = false;
    else if (!namesGlobalPromise(checker, result)) return undefined;
  }
  return { kind: isAsync ? 'async' : 'method', overloads: declarations.length };
}

function namesGlobalPromise(checker: TS.TypeChecker, node: TS.TypeNode): boolean {
  if (!ts.isTypeReferenceNode(node) || !ts.isIdentifier(node.typeName)) return false;
  const from = (place?: TS.Node): unknown =>
    checker.resolveName('Promise', place, ts.SymbolFlags.Type, false);
  return node.typeName.text === 'Promise' && from(node) === from();
}

function isPublic({ declarations = [] }: TS.Symbol): boolean {
  const isHidden = (node: TS.Declaration): boolean => {
    const name = ts.getNameOfDeclaration(node);
    if (name !== undefined && ts.isPrivateIdentifier(name)) return true;
    return (
      (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0
    );
  };
  return declarations.length === 0 || !declarations.every(isHidden);
}

/** What each member is that a type argument adds, as a custom level does to a logger. */
function openKinds(checker: TS.TypeChecker, type: TS.Type): Kind[] {
  const parts = type.isIntersection() ? type.types.filter((part) => isOpen(checker, part)) : [];
  return parts.map((part) => {
    const mapped = part.getSymbol()?.declarations?.find(ts.isMappedTypeNode);
    if (mapped?.type === undefined || mapped.questionToken !== undefined) return PROPERTY;
    return kindOf(checker, checker.getTypeFromTypeNode(mapped.type), false);
  });
}

/** `symbolKey` gives the code for a computed key, or undefined if there is no such value to import. */
export function membersOf(
  checker: TS.TypeChecker,
  type: TS.Type,
  symbolKey: (key: TS.Expression, isOptional: boolean) => string | undefined,
): Pick<MockModel, 'members' | 'call' | 'index'> {
  const members = type
    .getProperties()
    .filter(isPublic)
    .flatMap((member): MockMember[] => {
      const optional = (member.flags & ts.SymbolFlags.Optional) !== 0;
      const [declaration] = member.declarations ?? [];
      let key: string | undefined = quote(member.name);
      if (String(member.escapedName).startsWith('__@')) {
        const name = declaration && ts.getNameOfDeclaration(declaration);
        key =
          name && ts.isComputedPropertyName(name)
            ? symbolKey(name.expression, optional)
            : undefined;
      }
      if (key === undefined) return [];
      const declared = declaredKind(checker, member);
      if (declared !== undefined) return [{ key, optional, ...declared }];
      const memberType = checker.getTypeOfSymbol(member);
      checkResolved(memberType, declaration, `the type of ${key}`);
      return [{ key, optional, ...kindOf(checker, memberType, optional) }];
    });

  const constructors = type.getConstructSignatures().length;
  const call =
    callOf(checker, type.getCallSignatures()) ??
    (constructors > 0 ? { kind: 'method', overloads: constructors } : undefined);
  const indexes = checker
    .getIndexInfosOfType(type)
    .map((info) => kindOf(checker, info.type, false))
    .concat(openKinds(checker, type));
  const index = indexes.every(({ kind }) => kind === indexes[0]!.kind) ? indexes[0] : PROPERTY;
  return {
    members: members.sort((a, b) => byText(a.key, b.key)),
    ...(call && { call }),
    ...(index && { index }),
  };
}
