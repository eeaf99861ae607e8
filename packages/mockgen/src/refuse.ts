import { nearest, UsageError } from '@kit/core';

/** Stops the command. `where` is a file and line, a flag or a variable. */
export function refuse(where: string, problem: string): never {
  throw new UsageError(`${where}: ${problem}`);
}

/** A sentence, with a space before it, that offers the nearest name. Empty if there is none. */
export function suggest(word: string, known: Iterable<string>): string {
  const guess = nearest(word, known);
  return guess === undefined ? '' : ` Did you mean "${guess}"?`;
}
