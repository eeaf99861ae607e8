// No reflection reaches #fields or a WeakMap, so a class's source is the only sign of them.
import { classChain, constructorOf, isBuiltIn, sourceOf } from './kind.js';

/** How much of an object's hidden state shows: all of it, what its `toJSON` tells, or a part. */
export type Sight = 'whole' | 'json' | 'part';

interface Member {
  key: PropertyKey;
  owner: object;
  isGetter: boolean;
  source: string;
}

/** What the classes of an object say about the state that it has beside its own fields. */
export interface ClassFacts {
  /** Each getter's source. */
  getters: ReadonlyMap<PropertyKey, string>;
  /** Fields that come from a prototype, as after `Object.create(defaults)`. */
  inherited: readonly string[];
  /** Set if there certainly is hidden state. */
  sight: Sight | undefined;
  /** The getters that hand a piece of hidden state out as it is. */
  windows: readonly PropertyKey[];
  /** Getters, and `toJSON`, that pass `this` to a function, which may look state up by it. */
  suspects: readonly PropertyKey[];
}

const PRIVATE_FIELD = /\.#[\p{ID_Start}_$]/u;
const PRIVATE_NAME = /#[\p{ID_Continue}$]+(?![\p{ID_Continue}$(])/gu;
/** What TypeScript, esbuild, oxc and Babel compile #fields to for older targets. */
const COMPILED_FIELD = /classPrivateField|__private(Add|Get|Set)/;
const WEAK_LOOKUP = /(?<!\bsuper|\bthis)\.get\(this\)/;
const PASSES_THIS = /(?<!\.bind|\.call|\.apply)\(this\)/;
const GIVES_LOOKUP = /^[^{]*\{\s*return [\w$.]+\(this\)(\??\.[\w$]+)?;?\s*\}$/;
const GIVES_FIELD = /^[^{]*\{\s*return\s*(.*?)this\.(#[\p{ID_Continue}$]+)(.*?);?\s*\}$/su;
/** What may stand around a field, without white space, and lose nothing of it. */
const FAITHFUL =
  /^(_|_\.slice\(\)|\[\.\.\._\]|\{\.\.\._\}|(new(Date|Map|Set)|structuredClone)\(_\))$/;

function fieldGivenBy({ isGetter, source }: Member): string | undefined {
  const [, before, name, after] = (isGetter && GIVES_FIELD.exec(source)) || [];
  return FAITHFUL.test(`${before}_${after}`.replace(/\s/g, '')) ? name : undefined;
}

/** The getters and methods that an instance answers with. One that is overridden is left out. */
function membersOf(chain: readonly object[]): Member[] {
  const members = new Map<PropertyKey, Member>();
  for (const owner of chain) {
    for (const key of Reflect.ownKeys(owner)) {
      const { get, value } = Object.getOwnPropertyDescriptor(owner, key) as Record<string, unknown>;
      const code = get ?? value;
      if (typeof code !== 'function' || key === 'constructor' || members.has(key)) continue;
      members.set(key, { key, owner, isGetter: get !== undefined, source: sourceOf(code) });
    }
  }
  return [...members.values()];
}

/** Undefined if this one class has no #fields. */
function privateSight(prototype: object, members: readonly Member[]): Sight | undefined {
  const constructor = constructorOf(prototype);
  const own = members.filter(({ owner }) => owner === prototype);
  const source = [constructor ? sourceOf(constructor) : '', ...own.map((m) => m.source)].join();
  const json = members.find(({ key }) => key === 'toJSON');
  if (COMPILED_FIELD.test(source)) return json ? 'json' : 'part';
  if (!PRIVATE_FIELD.test(source)) return undefined;
  const given = new Set(own.map(fieldGivenBy));
  const rest = (source.match(PRIVATE_NAME) ?? []).filter((name) => !given.has(name));
  if (rest.length === 0) return 'whole';
  // toJSON may read a field through another member, as `return this.toString()` does.
  const helpers = own.filter(({ key }) => json?.source.includes(`this.${String(key)}`));
  const told = [json, ...helpers].flatMap((member) => member?.source.match(PRIVATE_NAME) ?? []);
  return rest.every((name) => told.includes(name)) ? 'json' : 'part';
}

function inheritedFields(chain: readonly object[]): string[] {
  const isField = (prototype: object, key: string): boolean =>
    typeof Object.getOwnPropertyDescriptor(prototype, key)!.value !== 'function';
  return chain
    .filter((prototype) => constructorOf(prototype) === undefined)
    .flatMap((prototype) => Object.keys(prototype).filter((key) => isField(prototype, key)));
}

function study(value: object): ClassFacts {
  const chain = classChain(value).filter((prototype) => !isBuiltIn(prototype));
  const members = membersOf(chain);
  const getters = members.filter(({ isGetter }) => isGetter);
  const lookups = getters.filter(({ source }) => GIVES_LOOKUP.test(source));
  const sights = chain.map((prototype) => privateSight(prototype, members));
  const weak = members.filter(({ source }) => WEAK_LOOKUP.test(source));
  if (weak.every((member) => lookups.includes(member))) sights.push(weak[0] && 'whole');
  else sights.push(members.some(({ key }) => key === 'toJSON') ? 'json' : 'part');
  return {
    getters: new Map(getters.map(({ key, source }) => [key, source])),
    inherited: inheritedFields(chain),
    sight: (['part', 'json', 'whole'] as const).find((sight) => sights.includes(sight)),
    windows: getters.filter((m) => lookups.includes(m) || fieldGivenBy(m)).map(({ key }) => key),
    suspects: members
      .filter(
        ({ key, isGetter, source }) => (isGetter || key === 'toJSON') && PASSES_THIS.test(source),
      )
      .map(({ key }) => key),
  };
}

const NONE: ClassFacts = {
  getters: new Map(),
  inherited: [],
  sight: undefined,
  windows: [],
  suspects: [],
};
const studied = new WeakMap<object, ClassFacts>();

export function classFacts(value: object): ClassFacts {
  const prototype = Reflect.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === Array.prototype || prototype === null)
    return NONE;
  let facts = studied.get(prototype);
  if (facts === undefined) studied.set(prototype, (facts = study(value)));
  return facts;
}
