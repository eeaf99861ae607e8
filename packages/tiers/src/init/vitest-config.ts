const IMPORT = "import { tiers } from '@kit/tiers';";
const TEST_KEY = /(?<=^|[{,])([ \t]*)test\s*:\s*\{/gm;
const COMMENT_LINE = /^\s*(\/\/|\/?\*).*$/gm;

/** A config's new text, or the lines to tell its owner. Neither, if it has its tiers. */
export function withTiers(text: string): { text?: string; advice?: string[] } {
  const code = text.replace(COMMENT_LINE, (line) => ' '.repeat(line.length));
  if (/\btiers\s*\(/.test(code)) return {};
  const [key, another] = code.matchAll(TEST_KEY);
  const firstImport = code.search(/(?<=^\uFEFF?)import\s/m);
  const hasSetup = /\bglobalSetup\b/.test(code);
  const hasProjects = /\b(projects|workspace)\s*:/.test(code);
  if (!key || another || firstImport === -1 || hasSetup || hasProjects) {
    // With `projects`, vitest would run a global set-up once for the root and again for each tier.
    const call = hasSetup ? 'tiers({ globalSetup: [/* moved here */] })' : 'tiers()';
    const list = hasProjects
      ? `[...${call} /* in place of those that run the same files */]`
      : call;
    return { advice: [IMPORT, '', `test: { projects: ${list} },`] };
  }
  const end = key.index + key[0].length;
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const gap = /^\r?\n[ \t]*/.exec(text.slice(end))?.[0] ?? ' ';
  return {
    text:
      text.slice(0, firstImport) +
      IMPORT +
      newline +
      `${text.slice(firstImport, end)}${gap}projects: tiers(),${text.slice(end)}`,
  };
}
