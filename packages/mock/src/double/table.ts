import { nearest } from '@kit/core';
import { classChain, isObject, print } from '@kit/core/value';

type CallKind = 'method' | 'async';
type MemberKind = CallKind | 'property';

/** What a generator knows about a type, and a mock cannot find out while it runs. */
export interface MemberTable {
  /** The mock's name in failures. */
  readonly name: string;
  /** `async` is a method whose every overload returns a promise. */
  readonly members: readonly (readonly [
    key: PropertyKey,
    kind: MemberKind,
    optional?: 'optional',
  ])[];
  /** Set if the type has a call or construct signature. */
  readonly call?: CallKind;
  /** Set if the type has an index signature: the kind of every member that is not listed. */
  readonly index?: MemberKind;
}

interface Entry {
  kind: MemberKind;
  optional: boolean;
}

const KINDS: readonly unknown[] = ['method', 'async', 'property'];

/** A member table, checked and indexed. */
export class Shape {
  readonly name: string;
  readonly call: CallKind | undefined;
  readonly listed = new Map<string | symbol, Entry>();
  readonly #unlisted: Entry | undefined;

  constructor({ name, members, call, index }: MemberTable) {
    this.name = name;
    this.call = call;
    this.#unlisted = index && { kind: index, optional: index === 'property' };
    for (const [key, kind, optional] of members) {
      const entry = { kind, optional: optional !== undefined };
      this.listed.set(typeof key === 'number' ? String(key) : key, entry);
    }
  }

  entry(key: string | symbol): Entry | undefined {
    return this.listed.get(key) ?? (typeof key === 'string' ? this.#unlisted : undefined);
  }

  /** Refuses a misspelt drop-in. An instance of a class may well have more than the type shows. */
  checkMembers(dropIns: object | undefined): void {
    if (typeof dropIns !== 'object' || classChain(dropIns).length > 0) return;
    const unknown = Object.keys(dropIns).find((key) => this.entry(key) === undefined);
    if (unknown !== undefined) throw noSuchMember(this.name, unknown, this.listed.keys());
  }
}

export function noSuchMember(owner: string, key: string, known: Iterable<PropertyKey>): TypeError {
  const guess = nearest(
    key,
    [...known].filter((name) => typeof name === 'string'),
  );
  return new TypeError(
    `${owner} has no member "${key}".${guess ? ` Did you mean "${guess}"?` : ''}`,
  );
}

function isTable(table: unknown): boolean {
  if (!isObject(table)) return false;
  const { name, members, call = 'method', index = 'method' } = table as Record<string, unknown>;
  return (
    typeof name === 'string' &&
    (call === 'method' || call === 'async') &&
    KINDS.includes(index) &&
    Array.isArray(members) &&
    members.every((member) => Array.isArray(member) && KINDS.includes(member[1]))
  );
}

const shapes = new WeakMap<MemberTable, Shape>();

export function shapeOf(table: MemberTable): Shape {
  let shape = shapes.get(table);
  if (shape !== undefined) return shape;
  if (!isTable(table)) {
    throw new TypeError(
      `This is not a member table that @kit/mock can read: ${print(table)}. ` +
        'Generate the mocks again, with kit-mockgen and @kit/mock of one version.',
    );
  }
  shapes.set(table, (shape = new Shape(table)));
  return shape;
}
