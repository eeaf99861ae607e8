import { resolve } from 'node:path';
import { messageOf, readText, refuse } from '@kit/core';
import type { Setting } from '../config/keys.js';

/** Comments stay as they are. Any other text is made into comments, so that it never runs. */
export function asComment(text: string): string {
  const lines = text.trimEnd().split(/\r\n|[\n\r\u2028\u2029]/);
  const whole = lines.join('\n');
  if (whole === '') return '';
  const isComment = whole.replace(/\/\/.*|\/\*[^]*?\*\//g, '').trim() === '';
  return `${isComment ? whole : lines.map((line) => `// ${line}`.trimEnd()).join('\n')}\n\n`;
}

export function boilerplateOf({ value, base, where }: Setting<string | undefined>): string {
  try {
    return value === undefined ? '' : asComment(readText(resolve(base, value), value));
  } catch (error) {
    return refuse(where, `cannot read the boilerplate-file ${value}: ${messageOf(error)}`);
  }
}
