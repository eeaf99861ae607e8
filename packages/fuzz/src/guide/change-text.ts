import type { Random } from 'fast-check';
import { below, oneIn, pick } from '../values/random.js';
import { pickHint, pickWord, type Amount, type Hint, type Hints } from './hints.js';

/** A text grows to this length only for a comparison of its length, and by chance far less. */
const LONGEST = 10_000;
const LONGEST_BY_CHANCE = 200;

/** The ends are where most checks look. */
function placeIn(text: string, random: Random): number {
  if (oneIn(random, 2)) return below(random, text.length + 1);
  return oneIn(random, 3) ? 0 : text.length;
}

function spliced(text: string, at: number, dropped: number, added: string): string {
  return text.slice(0, at) + added + text.slice(at + dropped);
}

/** The code may have changed the case before it compared. */
function find(text: string, part: string, random: Random): number {
  const later = text.indexOf(part, below(random, text.length + 1));
  return later >= 0 ? later : text.toLowerCase().indexOf(part.toLowerCase());
}

function withText(text: string, { seen, wanted }: Hint<string>, random: Random): string {
  const found = seen ? find(text, seen, random) : -1;
  if (found >= 0 && !oneIn(random, 4)) {
    const { length } = seen!;
    // In place of what was seen, or else at its start or end, as `startsWith` and `endsWith` want.
    if (oneIn(random, 2)) return spliced(text, found, length, wanted);
    const dropped = below(random, 2) * below(random, length + 1);
    return spliced(text, oneIn(random, 2) ? found : found + length - dropped, dropped, wanted);
  }
  if (oneIn(random, 4)) return wanted;
  return spliced(text, placeIn(text, random), below(random, 2) * wanted.length, wanted);
}

function bytesOf(amount: Amount, width: number, isBigEndian: boolean): string {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(
    BigInt.asUintN(64, typeof amount === 'bigint' ? amount : BigInt(Math.round(amount))),
  );
  const part = bytes.subarray(0, width);
  return (isBigEndian ? part.reverse() : part).toString('latin1');
}

/** A number may be the text's length, or be written in it as digits, a character or bytes. */
function withNumber(
  text: string,
  { seen, wanted: exact }: Hint<Amount>,
  isBinary: boolean,
  random: Random,
): string {
  const step = oneIn(random, 2) ? 0 : pick(random, [-1, 1]);
  const wanted = typeof exact === 'bigint' ? exact + BigInt(step) : exact + step;
  if (
    (seen === text.length || oneIn(random, 16)) &&
    wanted >= 0 &&
    wanted <= LONGEST &&
    oneIn(random, 2)
  )
    return text.slice(0, Number(wanted)).padEnd(Number(wanted), text.at(-1) ?? 'a');
  let write: (amount: Amount) => string = String;
  if (isBinary && !oneIn(random, 8)) {
    const needed = [1, 2, 4].find((width) => wanted < 256 ** width) ?? 8;
    const [width, isBigEndian] = [Math.max(needed, pick(random, [1, 1, 2, 4])), oneIn(random, 2)];
    write = (amount) => bytesOf(amount, width, isBigEndian);
  } else if (wanted >= 0 && wanted <= 0xffff && oneIn(random, 2)) {
    write = (amount) => String.fromCharCode(Number(amount));
  }
  const [from, to] = [seen === undefined ? undefined : write(seen), write(wanted)];
  const found = from === undefined ? -1 : find(text, from, random);
  if (found >= 0 && !oneIn(random, 4)) return spliced(text, found, from!.length, to);
  return withText(text, { seen: undefined, wanted: to }, random);
}

function byChance(text: string, isBinary: boolean, random: Random): string {
  const at = placeIn(text, random);
  const code = isBinary || oneIn(random, 16) ? below(random, 256) : random.nextInt(32, 126);
  const from = below(random, text.length + 1);
  switch (below(random, text.length < LONGEST_BY_CHANCE ? 7 : 3)) {
    case 0:
      return spliced(text, from, 1, String.fromCharCode(code));
    case 1:
      return spliced(text, from, random.nextInt(1, 4), '');
    case 2:
      return oneIn(random, 2)
        ? text.slice(0, from)
        : spliced(text, from, 1, String(below(random, 10)));
    case 3:
      return spliced(text, at, 0, text.slice(from, from + random.nextInt(1, 12)));
    case 4:
      return spliced(text, at, 0, String(below(random, 10)));
    default:
      return spliced(text, at, 0, String.fromCharCode(code));
  }
}

/** Another text. A binary one has a character for each byte. */
export function changeText(text: string, isBinary: boolean, hints: Hints, random: Random): string {
  const way = text.length > LONGEST ? -1 : below(random, 8);
  if (way === 0) {
    const [word, value] = [pickWord(hints, random), pickWord(hints, random)];
    if (word !== undefined && oneIn(random, 2)) return word;
    // A parser that is not instrumented, as that of a query, shows only the name and the value.
    const pair = `${word}${pick(random, ['=', '=', ':', ' '])}${value}`;
    if (word !== undefined) return withText(text, { seen: undefined, wanted: pair }, random);
  }
  if (way > 0 && way < 4 && hints.texts.length > 0)
    return withText(
      text,
      pickHint(random, hints.texts, (seen) => text.includes(seen))!,
      random,
    );
  if (way > 0 && way < 6 && hints.numbers.length > 0) {
    const fits = (seen: Amount): boolean =>
      text.includes(isBinary ? String.fromCharCode(Number(seen)) : String(seen));
    return withNumber(text, pickHint(random, hints.numbers, fits)!, isBinary, random);
  }
  return byChance(text, isBinary, random);
}
