const ROW = 16;
const MOST_ROWS = 8;

function row(sign: string, bytes: Buffer, start: number): string {
  const part = bytes.subarray(start, start + ROW);
  const hex = part.toString('hex').replace(/..(?!$)/g, '$& ');
  const letters = part.toString('latin1').replace(/[^ -~]/g, '.');
  return `${sign} ${start.toString(16).padStart(8, '0')}  ${hex.padEnd(ROW * 3)} ${letters}`.trim();
}

/** A hex dump of the first rows that differ. */
export function diffBytes(expected: Buffer, actual: Buffer): string {
  const end = Math.max(expected.length, actual.length);
  let first = 0;
  while (first < end && expected[first] === actual[first]) first++;
  const lines = [
    `The file has ${expected.length} bytes and the value has ${actual.length}. They first differ at offset ${first}.`,
  ];
  for (let at = first - (first % ROW), rows = 0; at < end && rows < MOST_ROWS; at += ROW) {
    if (expected.subarray(at, at + ROW).equals(actual.subarray(at, at + ROW))) continue;
    lines.push(row('-', expected, at), row('+', actual, at));
    rows++;
  }
  return lines.join('\n');
}
