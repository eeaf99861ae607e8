import MagicString from 'magic-string';

export interface Span {
  start: number;
  end: number;
}

/**
 * `@kit/core/value` tells from a class's source whether it has hidden state, and cuts out what
 * stands between these marks first. The space is for minified code, such as `a/b?.c`.
 */
const marked = (text: string): string => ` /*kit{*/${text}/*}kit*/`;

/** Text to put around parts of a module. None holds a line break, so every line keeps its number. */
export class Edits {
  readonly #openers = new Map<number, string>();
  readonly #closers = new Map<number, string>();

  /** Outer parts must be wrapped before inner ones. */
  wrap({ start, end }: Span, opener: string, closer: string): void {
    this.#openers.set(start, (this.#openers.get(start) ?? '') + opener);
    this.insert(end, closer);
  }

  insert(at: number, text: string): void {
    this.#closers.set(at, text + (this.#closers.get(at) ?? ''));
  }

  applyTo(code: string): MagicString {
    const edited = new MagicString(code);
    // An opener takes the place of the first character, so that it maps to where the part starts.
    for (const [at, text] of this.#openers) edited.update(at, at + 1, marked(text) + code[at]);
    for (const [at, text] of this.#closers) edited.appendLeft(at, marked(text));
    return edited;
  }
}
