import { isUtf8 } from 'node:buffer';

/** Text in place of the bytes from `start` to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** From a position in the SQL that the server got to that in the client's, in characters. */
export type Locate = (position: number) => number;

export function characters(bytes: Buffer): number {
  return bytes.reduce((count, byte) => count + Number((byte & 0xc0) !== 0x80), 0);
}

/** The edits must not overlap. `offset` is where their byte 0 lies in `sql`. */
export function applyEdits(
  sql: Buffer,
  edits: readonly Edit[],
  offset = 0,
): { sql: Buffer; locate?: Locate } {
  if (edits.length === 0) return { sql };
  const pieces: { own: Buffer; sent: Buffer }[] = [];
  let at = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    const kept = sql.subarray(at, offset + start);
    at = offset + end;
    pieces.push(
      { own: kept, sent: kept },
      { own: sql.subarray(offset + start, at), sent: Buffer.from(text) },
    );
  }
  const rest = sql.subarray(at);
  pieces.push({ own: rest, sent: rest });
  const size = isUtf8(sql) ? characters : (bytes: Buffer): number => bytes.length;
  function locate(position: number): number {
    let before = 0;
    for (const { own, sent } of pieces) {
      if (position <= size(sent)) return before + (own === sent ? position : 1);
      [before, position] = [before + size(own), position - size(sent)];
    }
    return before + position;
  }
  return { sql: Buffer.concat(pieces.map(({ sent }) => sent)), locate };
}
