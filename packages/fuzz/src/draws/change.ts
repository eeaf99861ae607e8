import type { Random } from 'fast-check';
import { changeDouble, changeInteger } from '../guide/change-number.js';
import { changeText } from '../guide/change-text.js';
import { pickHint, type Hints } from '../guide/hints.js';
import { below, oneIn, pick } from '../values/random.js';
import { isGroup, weightOf, type Choice, type Draw, type Group } from './choice.js';

/** A list grows to this length only for a comparison of its length, and by chance far less. */
const LONGEST_LIST = 1100;
const LONGEST_BY_CHANCE = 48;
/** A part with nothing planned is made at random. */
const ANYTHING: Group = { kind: 'group', items: [] };

function changeDraw(draw: Draw, hints: Hints, random: Random): Draw {
  const { min, max, value } = draw;
  // Among a few alternatives, one is as good as another.
  if (typeof min === 'number' && typeof max === 'number' && max - min < 16)
    return { kind: 'draw', min, max, value: random.nextInt(min, max) };
  const next = changeInteger(BigInt(value), BigInt(min), BigInt(max), hints, random);
  return { kind: 'draw', min, max, value: typeof value === 'bigint' ? next : Number(next) };
}

function changeItems(items: Choice[], borrowed: Choice[], hints: Hints, random: Random): Choice[] {
  const { length } = items;
  const at = oneIn(random, 3) ? length : below(random, length + 1);
  const stretchOf = (all: Choice[]): Choice[] => {
    const from = below(random, all.length + 1);
    return all.slice(from, from + random.nextInt(1, 4));
  };
  switch (below(random, length < LONGEST_BY_CHANCE ? 10 : 4)) {
    case 0:
      return items.toSpliced(below(random, length + 1), random.nextInt(1, 3));
    case 1:
      return items.slice(0, at);
    case 2:
      return items.toSpliced(at, 1, ANYTHING);
    case 3: {
      const hint = pickHint(random, hints.numbers, (seen) => seen === length);
      const wanted = Math.round(Number(hint?.wanted)) + below(random, 2);
      if (hint?.seen !== length || !(wanted >= 0 && wanted <= LONGEST_LIST))
        return items.toReversed();
      const filler = oneIn(random, 2) ? items.at(-1) : undefined;
      return Array.from({ length: wanted }, (_, index) => items[index] ?? filler ?? ANYTHING);
    }
    case 4:
    case 5:
      return items.toSpliced(at, 0, ...stretchOf(items));
    case 6:
      return items.toSpliced(at, 0, ...stretchOf(borrowed));
    default:
      return items.toSpliced(at, 0, ANYTHING);
  }
}

/** The index of an item. Half the time, a light one has the same chance as a heavy one. */
function pickItem({ items }: Group, total: number, random: Random): number {
  const any = below(random, items.length);
  if (oneIn(random, 2) && weightOf(items[any]!) > 0) return any;
  let left = below(random, total);
  return items.findIndex((item) => (left -= weightOf(item)) < 0);
}

function changeGroup(
  group: Group,
  other: Choice | undefined,
  hints: Hints,
  random: Random,
): Choice {
  const { kind, items, text } = group;
  if (text !== undefined && oneIn(random, 2))
    return { kind: 'text', value: changeText(text, false, hints, random) };
  const borrowed = other !== undefined && isGroup(other) && other.kind === kind ? other.items : [];
  const total = items.reduce((sum, item) => sum + weightOf(item), 0);
  if (kind === 'list' && (total === 0 || oneIn(random, 3)))
    return { kind, items: changeItems(items, borrowed, hints, random) };
  if (total === 0) return group;

  const at = pickItem(group, total, random);
  let next: Choice;
  // Code often wants two parts to be equal, or needs a part that another input has got right.
  if (items.length > 1 && oneIn(random, 12))
    next = (oneIn(random, 2) ? borrowed[at] : undefined) ?? pick(random, items);
  else next = change(items[at]!, borrowed[at], hints, random);
  return { kind, items: items.with(at, next) };
}

/** A recipe with one change in it. `other` is the same part of another recipe. */
export function change(
  choice: Choice,
  other: Choice | undefined,
  hints: Hints,
  random: Random,
): Choice {
  if (isGroup(choice)) return changeGroup(choice, other, hints, random);
  if (choice.kind === 'draw') return changeDraw(choice, hints, random);
  if (oneIn(random, 16)) return ANYTHING;
  const { kind, value } = choice;
  if (typeof value === 'number') return { kind, value: changeDouble(value, hints, random) };
  return { kind, value: changeText(value, kind === 'bytes', hints, random) };
}
