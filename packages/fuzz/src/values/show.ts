import { inspect } from 'node:util';
import { stringify } from 'fast-check';
import { clip } from './wording.js';

const INVISIBLE = /(?![ \n])[\p{C}\p{Z}]/gu;

/** A value as code, of bounded length, with nothing invisible in it. */
export function show(value: unknown, asFastCheckDoes = false): string {
  const options = { depth: 20, breakLength: 100, maxStringLength: 300 };
  const text = asFastCheckDoes ? stringify(value) : inspect(value, options);
  return clip(text, 3000).replace(INVISIBLE, (char) => `\\u{${char.codePointAt(0)!.toString(16)}}`);
}
