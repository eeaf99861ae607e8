import { clockIn } from '../sql/clock-words.js';
import { applyEdits } from '../sql/edits.js';
import { tokensOf, type Token } from '../sql/parser.js';
import type { Statement } from '../sql/statement.js';
import type { Backend } from '../wire/backend.js';
import { Fields, frame, typeOf, type Frame } from '../wire/frames.js';
import { boundValues, close, parse } from '../wire/messages.js';

const TIME_TYPE_NAME = /^(date|time(stamp)?(tz)?|(date|ts|tstz)(multi)?range)$/;
const IN_A_BIND = /now|today|tomorrow|yesterday/i;
const LONGEST_CLOCK_TEXT = 4096;

function isClockText(text: string, countsDays: boolean): boolean {
  const clock = clockIn(text);
  return clock === 'time' || (countsDays && clock === 'day');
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

/** Whether any is a date or time, or a domain, array, range or row that may hold one. */
async function hasTimeType(backend: Backend, types: readonly number[]): Promise<boolean> {
  const found = await backend.rows(
    `select 1 from pg_catalog.pg_type t left join pg_catalog.pg_type e on e.oid = t.typelem
     where t.oid in (${types.map((oid) => oid >>> 0).join()}) and coalesce(e.typcategory, t.typcategory) in ('D', 'R', 'C')`,
  );
  return found.length > 0;
}

function isCastToTime(tokens: readonly Token[], at: number): boolean {
  const after = tokens
    .slice(at + 1, at + 7)
    .map(({ value }) => value)
    .join(' ');
  return /^((:: text |\) )*::|as) (pg_catalog \. )?(date|time)/.test(after);
}

/**
 * What Postgres reads a statement's strings such as 'now' as, if it has any. As a time, no stand-in
 * can reach them. The same string may be plain text, so the server is asked for its type.
 */
export async function clockTextIn(
  backend: Backend,
  { text, prepared }: Statement,
  bind: Frame | undefined,
  countsDays: boolean,
): Promise<'time' | 'text' | undefined> {
  const tokens = tokensOf(text) ?? [];
  const strings = tokens.filter(
    ({ kind, value }) => kind === 'string' && isClockText(value, countsDays),
  );
  const numbers = clockParameters(bind, countsDays);
  if (strings.length + numbers.length === 0) return undefined;
  const numberOf = ({ value }: Token): number => Number(/^\$(\d+)$/.exec(value)?.[1] ?? 0);
  const holders = [...strings, ...tokens.filter((token) => numbers.includes(numberOf(token)))];
  if (holders.some((token) => isCastToTime(tokens, tokens.indexOf(token)))) return 'time';
  const first = 1 + tokens.reduce((most, token) => Math.max(most, numberOf(token)), 0);
  const edits = strings.map(({ start, end }, at) => ({ start, end, text: ` $${first + at} ` }));
  const types = await parameterTypes(backend, applyEdits(Buffer.from(text), edits).sql);
  const asked = [...numbers, ...strings.map((_, at) => first + at)].map(
    (number) => types[number - 1],
  );
  const isTime = asked.every((type) => type !== undefined)
    ? await hasTimeType(backend, asked)
    : prepared?.verb === 'execute' ||
      tokens.some(({ kind, value }) => kind === 'word' && TIME_TYPE_NAME.test(value));
  return isTime ? 'time' : 'text';
}

/** Whether a field of this CopyData is 'now'. */
export function copiesClockText(data: Frame): boolean {
  return /(^|[\t\n,])"?now"?[\t\r\n,]/i.test(data.toString('latin1', 5));
}
