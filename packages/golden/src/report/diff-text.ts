import { diffArrays } from 'diff';
import { linesOf } from '../value/content.js';

interface Line {
  sign: ' ' | '-' | '+';
  text: string;
  /** Its number in the stored text. */
  number: number;
  /** The column at which it first differs from its counterpart. */
  focus: number;
}

const CONTEXT = 3;
const MOST_LINES = 60;
const LONGEST_RUN = 20;
const WIDTH = 160;
/** Diffing is quadratic, so it sees only this many lines, from the first difference on. */
const WINDOW = 500;

const SIGNS: Record<string, string> = { '\t': '→', '\r': '␍' };
const INVISIBLE = /(?! )[\p{C}\p{Z}]/gu;

function firstDifference(a: ArrayLike<string>, b: ArrayLike<string>): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at;
}

function align(expected: string[], actual: string[], firstNumber: number): Line[] {
  const changes = diffArrays(expected, actual);
  let number = firstNumber;
  return changes.flatMap(({ added, removed, value }, index) => {
    const other = changes[added ? index - 1 : index + 1];
    const counterparts = (added && other?.removed) || (removed && other?.added) ? other.value : [];
    return value.map((text, offset) => ({
      sign: added ? '+' : removed ? '-' : ' ',
      text,
      number: added ? number : number++,
      focus: firstDifference(text, counterparts[offset] ?? ''),
    }));
  });
}

function show({ sign, text, focus }: Line, showsSpaces: boolean, marksEnd: boolean): string {
  const whole = text.replace(/\n$/, '');
  const start = whole.length > WIDTH ? Math.max(0, focus - WIDTH / 2) : 0;
  let shown = whole
    .slice(start, start + WIDTH)
    .replace(INVISIBLE, (char) => SIGNS[char] ?? `\\u{${char.codePointAt(0)!.toString(16)}}`);
  if (sign !== ' ') shown = shown.replace(showsSpaces ? / /g : / (?= *␍?$)/g, '·');
  const cut = `${start > 0 ? '…' : ''}${shown}${start + WIDTH < whole.length ? '…' : ''}`;
  const end = marksEnd && sign !== ' ' && whole === text ? '\n\\ no newline at the end' : '';
  return `${sign} ${cut}${end}`;
}

/** The first differences, as lines of a unified diff in which nothing is invisible. */
export function diffText(expectedText: string, actualText: string): string {
  const [expected, actual] = [linesOf(expectedText), linesOf(actualText)];
  const start = Math.max(0, firstDifference(expected, actual) - CONTEXT);
  const end = start + WINDOW;
  const lines = align(expected.slice(start, end), actual.slice(start, end), start + 1);
  const [restExpected, restActual] = [expected.slice(end), actual.slice(end)];
  // Where the window cuts lines that have only moved, it ends in changes that are none.
  if (restExpected.length + restActual.length > 0) {
    const lastCommon = lines.findLastIndex(({ sign }) => sign === ' ');
    if (lastCommon > WINDOW / 2) {
      const tail = lines.splice(lastCommon + 1);
      const own = (sign: string): string[] =>
        tail.filter((l) => l.sign === sign).map((l) => l.text);
      restExpected.unshift(...own('-'));
      restActual.unshift(...own('+'));
    }
  }

  const onlySpace = expectedText.replace(/\s+/g, '') === actualText.replace(/\s+/g, '');
  const marksEnd = expectedText.endsWith('\n') !== actualText.endsWith('\n');
  const output = onlySpace ? ['Only white space differs (· space, → tab, ␍ carriage return).'] : [];
  if (expectedText.normalize() === actualText.normalize()) {
    output.push('Only the Unicode form differs: the same accents, composed on one side.');
  }
  output.push('- golden file', '+ value');
  let hasMore = restExpected.join('') !== restActual.join('');
  let [previous, run] = [-2, 0];
  for (const [index, line] of lines.entries()) {
    const near = lines.slice(Math.max(0, index - CONTEXT), index + CONTEXT + 1);
    if (near.every(({ sign }) => sign === ' ')) continue;
    if (output.length >= MOST_LINES) {
      hasMore ||= line.sign !== ' ';
      continue;
    }
    if (index !== previous + 1) output.push(`@@ line ${line.number} @@`);
    previous = index;
    // A long removal must leave room for what replaced it.
    run = line.sign !== ' ' && line.sign === lines[index - 1]?.sign ? run + 1 : 0;
    if (run < LONGEST_RUN) output.push(show(line, onlySpace, marksEnd));
    else if (run === LONGEST_RUN) output.push(`${line.sign} …`);
  }
  if (hasMore) output.push('… and more. To see it all, update the file and use git diff.');
  return output.join('\n');
}
