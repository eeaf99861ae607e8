import { countLines } from './script.js';
import { blockCommentEnd, lineEnd, statementEnd, type Dialect } from './statement-end.js';

export interface Item {
  /** A `command` is one of psql's. A `copy` is followed by any `rows`, and then by `end-of-rows`. */
  kind: 'statement' | 'comment' | 'command' | 'copy' | 'rows' | 'end-of-rows';
  /** Bytes, one to a character. */
  text: string;
  line: number;
}

const STATEMENT_LIMIT = 256 * 2 ** 20;
const NOT_BLANK = /[^ \t\r\n\f\v]/g;
const COPY_IN = /^copy\b[^';]*\bfrom\s+stdin\b/i;
const END_OF_ROWS = /^\\\.(?:\r\n?|\n)/gm;
const STRING_RULE = /^set\s+(?:session\s+)?standard_conforming_strings\s*(?:=|to)\s*'?(\w+)/i;

/** The part of a stream that has been read and not yet used. */
class Window {
  text = '';
  at = 0;
  isWhole = false;
  readonly #chunks: AsyncIterator<string> | Iterator<string>;
  readonly #name: string;
  line: number;

  constructor(chunks: AsyncIterator<string> | Iterator<string>, name: string, line: number) {
    this.#chunks = chunks;
    this.#name = name;
    this.line = line;
  }

  take(kind: Item['kind'], end: number): Item {
    const item = { kind, text: this.text.slice(this.at, end), line: this.line };
    this.line += countLines(item.text);
    this.at = end;
    return item;
  }

  /** It doubles, so that scanning a long statement again from its start stays linear. */
  async grow(): Promise<void> {
    const pieces = [this.text.slice(this.at)];
    const left = pieces[0]!.length;
    if (left > STATEMENT_LIMIT) {
      throw new Error(
        `${this.#name}:${this.line}: this statement or row is larger than ${STATEMENT_LIMIT / 2 ** 20} MiB. ` +
          'Split it, or look for a quote or a bracket that is never closed.',
      );
    }
    for (let size = 0; !this.isWhole && size <= Math.min(left, STATEMENT_LIMIT - left);) {
      const next = await this.#chunks.next();
      this.isWhole = next.done === true;
      // A last line break lets a comment, a command or the rows end like any other.
      size += pieces[pieces.push(next.done ? '\n' : next.value) - 1]!.length;
    }
    [this.text, this.at] = [pieces.join(''), 0];
  }
}

async function* rowsIn(window: Window): AsyncGenerator<Item, void, void> {
  let firstRow;
  while (
    (firstRow = /\r\n|\n|\r(?=[^])/.exec(window.text.slice(window.at))) === null &&
    !window.isWhole
  )
    await window.grow();
  window.take(
    'comment',
    firstRow ? window.at + firstRow.index + firstRow[0].length : window.text.length,
  );
  for (;;) {
    const { text, at, isWhole } = window;
    END_OF_ROWS.lastIndex = at;
    const mark = END_OF_ROWS.exec(text);
    const lastLine = Math.max(at, text.lastIndexOf('\n') + 1);
    const end = mark?.index ?? (isWhole ? Math.max(at, text.length - 1) : lastLine);
    if (end > at) yield window.take('rows', end);
    if (mark !== null || isWhole) return yield window.take('end-of-rows', mark ? end + 2 : end);
    await window.grow();
  }
}

function nextItem(window: Window, dialect: Dialect): [Item['kind'] | 'blank', end: number] {
  const { text, at } = window;
  NOT_BLANK.lastIndex = at;
  const start = NOT_BLANK.exec(text)?.index ?? text.length;
  if (start > at) return ['blank', start];
  if (text.startsWith('--', at)) return ['comment', lineEnd(text, at)];
  if (text.startsWith('\\', at)) return ['command', lineEnd(text, at)];
  if (!text.startsWith('/*', at)) return ['statement', statementEnd(text, at, dialect)];
  const end = blockCommentEnd(text, at);
  // Postgres names a comment that is never closed.
  return [end === -1 ? 'statement' : 'blank', end];
}

/** Cuts a script into what psql would send one by one. It holds one statement at a time. */
export async function* split(
  chunks: AsyncIterator<string> | Iterator<string>,
  { name, line = 1, breaksAt }: { name: string; line?: number; breaksAt?: RegExp },
): AsyncGenerator<Item> {
  const window = new Window(chunks, name, line);
  const dialect = { hasEscapes: false, breaksAt };
  try {
    while (window.at < window.text.length || !window.isWhole) {
      const [kind, end] = nextItem(window, dialect);
      if (end === -1 && !window.isWhole) {
        await window.grow();
        continue;
      }
      const item = window.take(
        kind === 'blank' ? 'comment' : kind,
        end === -1 ? window.text.length : end,
      );
      if (kind === 'blank') continue;
      const rule = kind === 'statement' ? STRING_RULE.exec(item.text)?.[1] : undefined;
      if (rule !== undefined) dialect.hasEscapes = /^(off|false|no|0)$/i.test(rule);
      if (kind === 'statement' && COPY_IN.test(item.text)) {
        yield { ...item, kind: 'copy' };
        yield* rowsIn(window);
      } else {
        yield item;
      }
    }
  } finally {
    await chunks.return?.();
  }
}
