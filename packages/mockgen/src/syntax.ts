/** A string literal that holds `text`, whatever is in it. */
export function quote(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|['\u2028\u2029]/g, (found) => {
      if (found === '\\"') return '"';
      if (found === "'") return "\\'";
      return found.length === 1 ? `\\u${found.charCodeAt(0).toString(16)}` : found;
    });
  return `'${escaped}'`;
}

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

/** The words of the language, and the globals that generated code uses. */
export const RESERVED: ReadonlySet<string> = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null
  package private protected public return static super switch this throw true try typeof undefined var
  void while with yield Array Error Map NonNullable Object Promise PropertyKey Proxy Record Reflect Set String
  Symbol`.split(/\s+/),
);
