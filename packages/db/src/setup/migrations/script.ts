/** Some SQL of a file, and the line that it starts on. Its end also ends a statement. */
export interface Part {
  text: string;
  line: number;
}

/** One run of one file. */
export interface Script {
  path: string;
  /** What is to run of it. Without parts the whole file is streamed, so it may have any size. */
  parts?: Part[];
  /** Its tool runs it outside a transaction. */
  isBare?: boolean;
  /** The next file sees its SET commands, whatever the layout says. */
  keepsSession?: boolean;
  /** What its tool would fill in, which Kit cannot. */
  placeholder?: RegExp;
}

export const USE_A_COMMAND =
  "To have the project's own tool build the database, use migrations: { command: '...', inputs: ['...'] }.";

/** For a file that Kit cannot run as its tool would. */
export function refusal(name: string, why: string): Error {
  return new Error(`${name}: ${why}\n${USE_A_COMMAND}`);
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

export interface Section extends Part {
  /** The marker before it. The text before the first marker has none. */
  marker?: RegExpExecArray;
}

/** Cuts text at each match of `marker`, which must be global. The markers are left out of the text. */
export function sectionsOf({ text, line }: Part, marker: RegExp): Section[] {
  const matches = [...text.matchAll(marker)];
  let counted = 0;
  return [undefined, ...matches].map((match, at) => {
    const start = match === undefined ? 0 : match.index + match[0].length;
    line += countLines(text.slice(counted, start));
    counted = start;
    return { marker: match, text: text.slice(start, matches[at]?.index), line };
  });
}

export function hasSql({ text }: Part): boolean {
  return text.replace(/--.*|\/\*[\s\S]*?\*\//g, '').trim() !== '';
}
