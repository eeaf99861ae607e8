/** Redraws the terminal's last line on stderr; no text clears it. Gives false where there is no terminal. */
export function drawStatusLine(text = ''): boolean {
  const { isTTY, columns } = process.stderr;
  if (isTTY) process.stderr.write(`\r\x1b[K${text.slice(0, (columns || 80) - 1)}`);
  return isTTY === true;
}
