import { refuse, suggest } from '@kit/core';
import { cached } from '../cached.js';
import type { Config, PackageConfig } from '../config/config.js';
import type { Settings, TypeName } from '../config/keys.js';
import { isWithin, slashed } from '../paths.js';
import {
  exportsInside,
  exportsOf,
  identityOf,
  neighboursOf,
  typeDeclarations,
  type Export,
} from './exports.js';
import { exclusion, isMarkedGenerated } from './files.js';
import { isFunctionType, isMockable } from './mockable.js';
import type { Source, Sources } from './sources.js';

/** One mock to generate. */
export interface Selection {
  type: Export;
  source: Source;
  /** The line of the config that asks for it. */
  where: string;
  settings: Settings;
  isNamed: boolean;
  /** What `replace-type` puts in the place of each declaration, by its identity. */
  replacements: ReadonlyMap<string, Export>;
}

export function fileOf({ symbol }: Export): string {
  return typeDeclarations(symbol)[0]!.getSourceFile().fileName;
}

const isType = ({ symbol }: Export): boolean => typeDeclarations(symbol).length > 0;

/** The types of a source. Those that a file declares come before re-exports of them. */
function typesOf(source: Source): Export[] {
  const types = source.load().flatMap(exportsOf).filter(isType);
  const isOwn = (type: Export): boolean => fileOf(type) === slashed(type.module.source);
  return [...types.filter(isOwn), ...types.filter((type) => !isOwn(type))];
}

function distinct(types: Export[]): Export[] {
  const first = new Map<string, Export>();
  for (const type of types) cached(first, identityOf(type.symbol), () => type);
  return [...first.values()];
}

const canMock = ({ module, symbol }: Export): boolean => isMockable(module.checker, symbol);

const namesOf = (types: Export[]): string => [...new Set(types.map(({ name }) => name))].join(', ');

/** The types that `all` or a regex takes. `note` is told of those that it wants and cannot take. */
function discover(
  types: Export[],
  source: Source,
  settings: Settings,
  note: (text: string) => void,
): Export[] {
  const [include, exclude] = [settings['include-regex'].value, settings['exclude-regex'].value];
  if (!settings.all.value && include === undefined) return [];
  const isExcluded = exclusion(settings);
  // An index file must not bring back what the folder's own scan left out.
  const isLeftOut = (type: Export): boolean =>
    isExcluded(fileOf(type)) ||
    (source.isFolder &&
      !settings['include-auto-generated'].value &&
      fileOf(type) !== slashed(type.module.source) &&
      isMarkedGenerated(typeDeclarations(type.symbol)[0]!.getSourceFile().text));
  const isWanted = ({ name }: Export): boolean =>
    (include?.test(name) ?? true) && !exclude?.test(name);
  const wanted = distinct(types.filter(({ name }) => include?.test(name) ?? true)).filter(
    (type) => isWanted(type) && !isLeftOut(type),
  );
  const unfit = wanted.filter((type) => !canMock(type));
  if (unfit.length > 0)
    note(`left out what is not an object or a function with known members: ${namesOf(unfit)}.`);
  const namespaces = source
    .load()
    .flatMap(exportsOf)
    .filter((each) => each.exported !== 'export=' && isWanted(each))
    .map((outer) => ({ outer, inner: exportsInside(outer).find(isType) }))
    .filter(({ inner }) => inner !== undefined && !isLeftOut(inner));
  if (namespaces.length > 0) {
    note(
      `left out the types inside ${namesOf(namespaces.map(({ outer }) => outer))}. ` +
        `List those that you want under interfaces, as ${namespaces[0]!.inner!.name}.`,
    );
  }
  return wanted.filter(
    (type) =>
      !unfit.includes(type) &&
      !(settings['disable-func-mocks'].value && isFunctionType(type.module.checker, type.symbol)),
  );
}

type Choice = Omit<Selection, 'replacements'>;

function choose(config: PackageConfig, source: Source, note: (text: string) => void): Choice[] {
  const types = typesOf(source);
  const byName = new Map<string, Export[]>();
  for (const type of types) cached(byName, type.name, () => []).push(type);

  const named = config.interfaces.flatMap(({ name, where, mocks }) => {
    const near = name.includes('.')
      ? neighboursOf(name, source.load().flatMap(exportsOf)).filter(isType)
      : types;
    const found = distinct(byName.get(name) ?? near.filter((type) => type.name === name));
    if (found.length === 0) {
      const hint = suggest(
        name,
        near.filter(canMock).map((type) => type.name),
      );
      refuse(where, `${config.source} exports no interface, class or type "${name}".${hint}`);
    }
    if (!found.some(canMock)) {
      refuse(
        where,
        `${name} cannot be mocked: it is not an object or a function with known members.`,
      );
    }
    return found
      .filter(canMock)
      .flatMap((type) => mocks.map((mock) => ({ ...mock, type, source, isNamed: true })));
  });
  const taken = new Set(named.map(({ type }) => identityOf(type.symbol)));
  const { where, settings } = config;
  const rest = discover(types, source, settings, (text) =>
    note(`${config.source}: ${text}`),
  ).filter(({ symbol }) => !taken.has(identityOf(symbol)));
  if (named.length + rest.length === 0) {
    const remedy =
      settings.all.value || settings['include-regex'].value
        ? 'Check recursive, exclude and the regexes, and that the types are exported.'
        : 'List its interfaces, or set all or include-regex.';
    refuse(where, `nothing in ${config.source} matches. ${remedy}`);
  }
  return [...named, ...rest.map((type) => ({ type, source, where, settings, isNamed: false }))];
}

/** Opens the sources of `replace-type`, and gives the function that looks its types up. */
function openReplacements(sources: Sources, settings: Settings): () => Map<string, Export> {
  const { value: rules, base, where } = settings['replace-type'];
  const open = ({ source, name }: TypeName): (() => Export) => {
    const opened = sources.open(source, base, where, settings);
    return () => {
      const all = neighboursOf(name, opened.load().flatMap(exportsOf));
      const hint = (): string =>
        suggest(
          name,
          all.map((type) => type.name),
        );
      return (
        all.find((type) => type.name === name) ??
        refuse(where, `${source} does not export "${name}".${hint()}`)
      );
    };
  };
  const pairs = rules.map(({ from, to }) => [open(from), open(to)] as const);
  let found: Map<string, Export> | undefined;
  return () => (found ??= new Map(pairs.map(([from, to]) => [identityOf(from().symbol), to()])));
}

/** A folder leaves a type to an entry for a file or a folder inside it, if that mocks it too. */
function withoutOverlap(choices: Choice[]): Choice[] {
  const takers = new Map<string, Source[]>();
  for (const { type, source } of choices)
    cached(takers, identityOf(type.symbol), () => []).push(source);
  return choices.filter(({ type, source: { path }, isNamed }) => {
    if (isNamed || path === undefined) return true;
    const isInside = (other: Source): boolean =>
      other.path !== undefined && other.path !== path && isWithin(path, other.path);
    return !takers.get(identityOf(type.symbol))!.some(isInside);
  });
}

/** Every mock that the config asks for. `note` is told what `all` has left out. */
export function select(
  config: Config,
  sources: Sources,
  note: (text: string) => void,
): Selection[] {
  const replacements = new Map<Settings, () => Map<string, Export>>();
  const opened = config.packages.map(({ source, where, settings, interfaces }) => {
    for (const each of [
      settings,
      ...interfaces.flatMap(({ mocks }) => mocks.map((mock) => mock.settings)),
    ]) {
      cached(replacements, each, () => openReplacements(sources, each));
    }
    return sources.open(source, config.folder, where, settings);
  });
  return withoutOverlap(
    config.packages.flatMap((entry, at) => choose(entry, opened[at]!, note)),
  ).map((choice) => ({
    ...choice,
    replacements: replacements.get(choice.settings)!(),
  }));
}
