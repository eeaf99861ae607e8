/** One answer to `nextInt` or `nextBigInt`. */
export interface Draw {
  kind: 'draw';
  min: number | bigint;
  max: number | bigint;
  value: number | bigint;
}

/** A string, a double, or bytes with a character for each, however many draws it took. */
export interface Whole {
  kind: 'text' | 'bytes' | 'double';
  value: string | number;
  /** The arbitrary that is known to be able to make it. */
  maker?: object;
}

/** The choices for one part of a value, so that a change in it leaves the other parts alone. */
export interface Group {
  /** A list has a group for each item, and no draw for its length. */
  kind: 'group' | 'list';
  items: Choice[];
  /** What they came to, if that is a string which can also be changed as a whole. */
  text?: string;
  /** What they came to, for a list to tell which of its items were used. */
  result?: unknown;
  /** A cache for `weightOf`. */
  weight?: number;
}

export type Choice = Draw | Whole | Group;

export const isGroup = (choice: Choice): choice is Group =>
  choice.kind === 'group' || choice.kind === 'list';

/** A choice's share of the changes. A text has many ways to change, and a constant has none. */
export function weightOf(choice: Choice): number {
  if (choice.kind === 'draw')
    return choice.min === choice.max ? 0 : Number(choice.max) - Number(choice.min) === 1 ? 1 : 2;
  if (!isGroup(choice)) return 4;
  return (choice.weight ??= choice.items.reduce(
    (sum, item) => sum + weightOf(item),
    choice.kind === 'list' ? 2 : 0,
  ));
}

export function store(choice: Choice): unknown {
  if (isGroup(choice)) return [choice.kind, ...choice.items.map(store)];
  if (choice.kind === 'draw') return [typeof choice.value, String(choice.value)];
  return [choice.kind, Object.is(choice.value, -0) ? '-0' : String(choice.value)];
}

/** Bounds are left out: a recipe from the cache is followed once before it is changed. */
export function revive(stored: unknown): Choice {
  const [kind, ...rest] = Array.isArray(stored) ? (stored as unknown[]) : [];
  if (kind === 'group' || kind === 'list') return { kind, items: rest.map(revive) };
  const [text] = rest;
  if (typeof text === 'string') {
    if (kind === 'text' || kind === 'bytes') return { kind, value: text };
    if (kind === 'double') return { kind, value: Number(text) };
    if ((kind === 'number' || kind === 'bigint') && /^-?\d+$/.test(text)) {
      const value = kind === 'bigint' ? BigInt(text) : Number(text) + 0;
      return { kind: 'draw', min: value, max: value, value };
    }
  }
  throw new Error('it holds something other than draws');
}
