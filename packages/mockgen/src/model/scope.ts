import { byText } from '@kit/core';
import { cached } from '../cached.js';
import { isIdentifier, quote, RESERVED } from '../syntax.js';

interface Import {
  specifier: string;
  /** An export's name, `default`, or `*`. */
  exported: string;
  local: string;
  isValue: boolean;
}

function statement({ specifier, exported, local, isValue }: Import): string {
  const name = isIdentifier(exported) ? exported : quote(exported);
  const braced = name === local ? `{ ${local} }` : `{ ${name} as ${local} }`;
  const clause = exported === '*' ? `* as ${local}` : exported === 'default' ? local : braced;
  return `import ${isValue ? '' : 'type '}${clause} from ${quote(specifier)};\n`;
}

/** The top-level names of one output file, and the imports and copies that bind them. */
export class Scope {
  readonly #given = new Set<string>();
  readonly #imports = new Map<string, Import>();
  readonly #copies = new Map<unknown, { local: string; code: string }>();

  /** `kept` holds names that must mean what they mean in the source: globals and type parameters. */
  constructor(readonly kept: Set<string>) {}

  /** Whether a name was given out before it turned out to be kept. The file must be built again. */
  get hasClash(): boolean {
    return [...this.#given].some((name) => this.kept.has(name));
  }

  unique(wanted: string): string {
    const stem = isIdentifier(wanted) ? wanted : `_${wanted.replace(/[^\w$]/g, '_')}`;
    let name = stem;
    for (let n = 2; this.#given.has(name) || this.kept.has(name) || RESERVED.has(name); n++)
      name = `${stem}_${n}`;
    this.#given.add(name);
    return name;
  }

  import(specifier: string, exported: string, wanted: string, isValue: boolean): string {
    const entry = cached(this.#imports, `${specifier}\0${exported}`, () => ({
      specifier,
      exported,
      local: this.unique(wanted),
      isValue,
    }));
    entry.isValue ||= isValue;
    return entry.local;
  }

  /** Declares a type in this file, once for each `key`. The type may refer to itself. */
  copy(key: unknown, wanted: string, write: (local: string) => string): string {
    let copy = this.#copies.get(key);
    if (copy === undefined) {
      this.#copies.set(key, (copy = { local: this.unique(wanted), code: '' }));
      copy.code = write(copy.local);
    }
    return copy.local;
  }

  get preamble(): string {
    const imports = [...this.#imports]
      .sort(([a], [b]) => byText(a, b))
      .map(([, entry]) => statement(entry));
    return [...imports, ...[...this.#copies.values()].map(({ code }) => `\n${code}\n`)].join('');
  }
}
