import { print } from '@kit/core/value';
import { DatabaseError } from '../errors.js';

const ANY_RUN = Symbol('%');
const ANY_ONE = Symbol('_');
type Token = string | typeof ANY_RUN | typeof ANY_ONE;

function parse(pattern: string): Token[] {
  return (pattern.match(/\\?./gsu) ?? []).map((piece) => {
    if (piece === '\\') {
      throw new DatabaseError(
        '22025',
        `The pattern ${print(pattern)} ends in a backslash. Double it.`,
      );
    }
    return piece === '%' ? ANY_RUN : piece === '_' ? ANY_ONE : piece.replace(/^\\/, '');
  });
}

/** Only the latest `%` is ever retried, so no pattern takes more than text × pattern steps. */
function matches(tokens: readonly Token[], text: readonly string[]): boolean {
  let token = 0;
  let retry: { token: number; at: number } | undefined;
  for (let at = 0; at < text.length;) {
    if (tokens[token] === ANY_RUN) retry = { token: ++token, at };
    else if (tokens[token] === ANY_ONE || tokens[token] === text[at])
      [token, at] = [token + 1, at + 1];
    else if (retry === undefined) return false;
    else [token, at] = [retry.token, ++retry.at];
  }
  return tokens.slice(token).every((rest) => rest === ANY_RUN);
}

/** SQL's LIKE: `%` is any run of characters, `_` is one, and a backslash quotes the next. */
export function like(pattern: string): (text: string) => boolean {
  const tokens = parse(pattern);
  return (text) => matches(tokens, [...text]);
}
