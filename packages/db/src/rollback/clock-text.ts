import { CLOCK_TEXT } from '../sql/clock-words.js';
import { applyEdits } from '../sql/edits.js';
import { tokensOf, type Token } from '../sql/parser.js';
import type { Statement } from '../sql/statement.js';
import type { Backend } from '../wire/backend.js';
import { Fields, frame, typeOf, type Frame } from '../wire/frames.js';
import { boundValues, close, parse } from '../wire/messages.js';

/** date, time, timestamp, timestamptz and timetz. */
const TIME_TYPES = [1082, 1083, 1114, 1184, 1266];
const TIME_TYPE_NAME = /^(date|time|timetz|timestamp|timestamptz)$/;
const IN_A_BIND = /now|today|tomorrow|yesterday/i;
const LONGEST_CLOCK_TEXT = 40;

function isClockText(text: string, countsDays: boolean): boolean {
  const [match, day] = CLOCK_TEXT.exec(text) ?? [];
  return match !== undefined && (countsDays || day === undefined);
}

/** The numbers of the parameters whose value is 'now', or with `countsDays` also 'today' or the like. */
export function clockParameters(bind: Frame | undefined, countsDays = true): number[] {
  if (bind === undefined || !IN_A_BIND.test(bind.toString('latin1'))) return [];
  return boundValues(bind).flatMap((value, at) =>
    value !== null &&
    value.length <= LONGEST_CLOCK_TEXT &&
    isClockText(value.toString(), countsDays)
      ? at + 1
      : [],
  );
}

/** The types that the server gives the parameters of `sql`, or none if it will not say. */
async function parameterTypes(backend: Backend, sql: Buffer): Promise<number[]> {
  let types: number[] = [];
  await backend.run(['savepoint kit_probe']);
  backend.send(parse('kit_probe', sql));
  backend.send(frame('D', 'Skit_probe'), (answer) => {
    if (typeOf(answer) !== 't') return;
    const fields = new Fields(answer);
    types = Array.from({ length: fields.uint16() }, () => fields.int32());
  });
  await backend.settle();
  backend.send(close('S', 'kit_probe'));
  await backend.run(['rollback to kit_probe', 'release kit_probe']);
  return types;
}

function isCastToTime(tokens: readonly Token[], at: number): boolean {
  const after = tokens
    .slice(at + 1, at + 7)
    .map(({ value }) => value)
    .join(' ');
  return /^((:: text |\) )*::|as) (pg_catalog \. )?(date|time)/.test(after);
}

/**
 * Whether a statement has Postgres read a string such as 'now' as a time, which no stand-in can
 * reach. The same string may be plain text, so the server is asked for its type.
 */
export async function readsClockText(
  backend: Backend,
  { text }: Statement,
  bind: Frame | undefined,
  countsDays: boolean,
): Promise<boolean> {
  const tokens = tokensOf(text) ?? [];
  const strings = tokens.filter(
    ({ kind, value }) => kind === 'string' && isClockText(value, countsDays),
  );
  const numbers = clockParameters(bind, countsDays);
  if (strings.length + numbers.length === 0) return false;
  if (strings.some((token) => isCastToTime(tokens, tokens.indexOf(token)))) return true;
  const first =
    1 + Math.max(0, ...tokens.map(({ value }) => Number(/^\$(\d+)$/.exec(value)?.[1] ?? 0)));
  const edits = strings.map(({ start, end }, at) => ({ start, end, text: ` $${first + at} ` }));
  const types = await parameterTypes(backend, applyEdits(Buffer.from(text), edits).sql);
  const asked = [...numbers, ...strings.map((_, at) => first + at)].map(
    (number) => types[number - 1],
  );
  if (asked.includes(undefined))
    return tokens.some(({ kind, value }) => kind === 'word' && TIME_TYPE_NAME.test(value));
  return asked.some((type) => TIME_TYPES.includes(type!));
}
