/** Plain text, or the words between one pair of double braces. */
export type Piece = string | string[];

const WORD = /\s*(?:(\}\})|("(?:[^"\\\n]|\\.)*"|`[^`]*`|[|()]|[^\s|()"`}]+))/y;
const COMMENT = /\s*\/\*[^]*?\*\/(?=\s*-?\}\})/y;

export function tokenize(source: string): Piece[] {
  const pieces: Piece[] = [];
  let at = 0;
  for (let open = source.indexOf('{{'); open >= 0; open = source.indexOf('{{', at)) {
    const text = source.slice(at, open);
    const trims = /^-\s/.test(source.slice(open + 2, open + 4));
    pieces.push(trims ? text.trimEnd() : text);
    at = COMMENT.lastIndex = open + (trims ? 3 : 2);
    const isComment = COMMENT.test(source);
    if (isComment) at = COMMENT.lastIndex;

    const words: string[] = [];
    for (;;) {
      WORD.lastIndex = at;
      const found = WORD.exec(source);
      if (found === null) throw new Error('a "{{" or a quote is not closed.');
      at = WORD.lastIndex;
      if (found[2] === undefined) break;
      words.push(found[2]);
    }
    if (words.at(-1) === '-') {
      words.pop();
      at = source.length - source.slice(at).trimStart().length;
    }
    if (!isComment) pieces.push(words);
  }
  return [...pieces, source.slice(at)];
}
