import { refuse } from '@kit/core';
import type TS from 'typescript';
import { placeIn, SourceProblem, targetOf, ts } from '../source/compiler.js';
import { checkBases, isMockable } from '../source/mockable.js';
import type { Selection } from '../source/select.js';
import { membersOf } from './members.js';
import { importExport, nameOf, replacementOf, type Context } from './references.js';
import { typeParametersOf } from './reprint.js';
import { Scope } from './scope.js';
import type { Destination } from './specifier.js';
import type { MockFile, MockModel } from './types.js';

export interface NamedMock extends Selection {
  mockName: string;
}

/** Code for the symbol that a computed key names, if that symbol can be had when the test runs. */
function symbolKey(context: Context, key: TS.Expression, isOptional: boolean): string | undefined {
  if (ts.isPropertyAccessExpression(key)) {
    const owner = symbolKey(context, key.expression, isOptional);
    return owner && `${owner}.${key.name.text}`;
  }
  const { checker } = context.module;
  const symbol = checker.getSymbolAtLocation(key);
  const declaration = symbol && targetOf(checker, symbol).declarations?.[0];
  if (declaration === undefined) return undefined;
  const file = declaration.getSourceFile();
  if (!context.module.program.isSourceFileDefaultLibrary(file) && key.getText() !== 'Symbol') {
    // A brand is declared and never defined. An optional member is not worth loading a package for.
    const isDeclared = (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) !== 0;
    if (file.isDeclarationFile ? isOptional : isDeclared) return undefined;
  }
  return nameOf(context, symbol!, true);
}

function modelOf(outer: Context, { type: asked, mockName, settings }: NamedMock): MockModel {
  const type = replacementOf(outer, asked.symbol) ?? asked;
  const context = { ...outer, module: type.module };
  const { checker } = type.module;
  if (!isMockable(checker, type.symbol)) {
    refuse(
      settings['replace-type'].where,
      `${type.name} replaces ${asked.name}, but cannot be mocked.`,
    );
  }
  checkBases(checker, type.symbol);
  const name = importExport(context, type);
  const { declared, passed } = typeParametersOf(context, type.symbol);
  return {
    name: asked.name,
    mockName,
    type: name + passed,
    typeParameters: declared,
    ...membersOf(checker, checker.getDeclaredTypeOfSymbol(type.symbol), (key, isOptional) =>
      symbolKey(context, key, isOptional),
    ),
  };
}

/** Describes the mocks of one file to its template. */
export function buildModel(
  mocks: NamedMock[],
  to: Destination,
  replaced: Set<string>,
  cwd: string,
): MockFile {
  const kept = new Set(mocks.map(({ mockName }) => mockName));
  for (;;) {
    const scope = new Scope(kept);
    const models = mocks.map((mock) => {
      const { type, replacements, where } = mock;
      try {
        return modelOf({ scope, to, module: type.module, replacements, replaced }, mock);
      } catch (error) {
        if (!(error instanceof SourceProblem)) throw error;
        const place = placeIn(error.node.getSourceFile(), error.node.getStart(), cwd);
        return refuse(where, `cannot mock ${type.name}. At ${place}, ${error.message}`);
      }
    });
    if (!scope.hasClash)
      return { preamble: scope.preamble, mocks: models, unique: (wanted) => scope.unique(wanted) };
  }
}
