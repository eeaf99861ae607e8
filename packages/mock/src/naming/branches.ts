/** A string, a template or a comment, or else a bracket. */
const TOKEN =
  /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\/\/[^\n]*|\/\*.*?\*\/|[()[\]]/gs;

/** The code without its texts and comments, and with all round and square brackets emptied. */
function outline(source: string): string {
  let [kept, depth, end] = ['', 0, 0];
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (depth === 0) kept += source.slice(end, index);
    end = index + token.length;
    if (token === '(' || token === '[') depth++;
    else if ((token === ')' || token === ']') && --depth === 0) kept += '()';
  }
  return depth === 0 ? kept + source.slice(end) : '';
}

/**
 * The operator by which a function's last statement goes on from a member or a call, as in
 * `() => repo.open() || repo.create()`. A run of the function shows only one side of it.
 */
export function shortCircuitIn(source: string): string | undefined {
  if (!/&&|\|\||\?\?/.test(source)) return undefined;
  const last = outline(source)
    .replace(/[\s;}]+$/, '')
    .split(/;|=>/)
    .at(-1)!;
  // After an `=`, it is a part of the value that is assigned.
  return /^[^=]*?(?:\(\)|\.[\w$]+)\s*(&&|\|\||\?\?)/.exec(last)?.[1];
}
