import type { FileMode } from '../setup/handover.js';

const LEADING_COMMENTS = /^\uFEFF?(?:#!.*)?(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/;
const DIRECTIVE = /(?:^|\/\/|\*)[ \t]*@kit-db\b(.*?)(?:\*\/|$)/gm;
const MISPLACED = /^\/\/[ \t]*@kit-db\b/m;
const CHOICES: Record<string, string[]> = {
  isolation: ['reset', 'rollback'],
  per: ['file', 'test'],
};
const EXAMPLE = 'Write it as: // @kit-db isolation=rollback per=test';

/** What a test file chooses for itself, with `@kit-db` in the comments before its code. */
export function chosenIn(source: string, name: string): Partial<FileMode> {
  const comments = LEADING_COMMENTS.exec(source)?.[0] ?? '';
  if (MISPLACED.test(source.slice(comments.length)))
    throw new Error(`${name}: the @kit-db comment stands below code. Move it to the first line.`);
  const chosen: Record<string, string> = {};
  for (const [, text = ''] of comments.matchAll(DIRECTIVE)) {
    for (const word of text
      .trim()
      .replace(/\s*=\s*/g, '=')
      .split(/[\s,]+/)) {
      const [, key = '', , value = ''] = /^(isolation|per)=(['"]?)(\w+)\2$/.exec(word) ?? [];
      if (!CHOICES[key]?.includes(value) || (chosen[key] ?? value) !== value) {
        throw new Error(
          `${name}: cannot follow "${word}" in the @kit-db comment. It takes isolation=reset or ` +
            `isolation=rollback, and per=file or per=test, once each. ${EXAMPLE}`,
        );
      }
      chosen[key] = value;
    }
  }
  return chosen;
}
