import { suggest } from '@kit/core';
import { FUNCTIONS } from './functions.js';
import { tokenize, type Piece } from './tokens.js';

export type Expression =
  { literal: string | number } | { variable: string } | { call: string; args: Expression[] };
export type Part = Expression | { condition: Expression; yes: Part[]; no: Part[] };

/** Also what bounds the nesting, and so the depth of every recursion here. */
const LONGEST = 2000;

function unquote(word: string): string {
  if (word.startsWith('`')) return word.slice(1, -1);
  try {
    return JSON.parse(word) as string;
  } catch {
    throw new Error(`${word} has an unknown escape. Double the backslash, or use \`backticks\`.`);
  }
}

class Parser {
  constructor(
    private readonly pieces: Piece[],
    private readonly variables: readonly string[],
  ) {}

  /** Reads up to the next `else` or `end`, and leaves that in place. */
  parts(): Part[] {
    const parts: Part[] = [];
    for (let piece = this.pieces[0]; piece !== undefined; piece = this.pieces[0]) {
      if (typeof piece !== 'string' && (piece[0] === 'else' || piece[0] === 'end')) break;
      this.pieces.shift();
      if (typeof piece === 'string') parts.push({ literal: piece });
      else parts.push(piece[0] === 'if' ? this.#branch(piece.slice(1)) : this.#whole(piece));
    }
    return parts;
  }

  #branch(words: string[]): Part {
    const condition = this.#whole(words);
    const yes = this.parts();
    let no: Part[] = [];
    let next = this.pieces.shift() as string[] | undefined;
    if (next?.[0] === 'else' && next[1] === 'if') {
      return { condition, yes, no: [this.#branch(next.slice(2))] };
    }
    if (next?.join(' ') === 'else') {
      no = this.parts();
      next = this.pieces.shift() as string[] | undefined;
    }
    if (next?.join(' ') !== 'end') throw new Error('an {{if}} has no {{end}}.');
    return { condition, yes, no };
  }

  #whole(words: string[]): Expression {
    const expression = this.#pipeline(words);
    if (words.length > 0) throw new Error(`${words[0]} is out of place.`);
    return expression;
  }

  #pipeline(words: string[]): Expression {
    let value = FUNCTIONS.has(words[0] ?? '') ? this.#call(words) : this.#operand(words);
    while (words[0] === '|') {
      words.shift();
      value = this.#call(words, value);
    }
    return value;
  }

  #call(words: string[], piped?: Expression): Expression {
    const call = words.shift() ?? '';
    const { takes } = FUNCTIONS.get(call) ?? unknownFunction(call);
    const args: Expression[] = [];
    while (words.length > 0 && words[0] !== '|' && words[0] !== ')')
      args.push(this.#operand(words));
    if (piped !== undefined) args.push(piped);
    if (args.length === takes.length) return { call, args };
    throw new Error(`${call} takes (${takes.join(', ')}), but is given ${args.length} arguments.`);
  }

  #operand(words: string[]): Expression {
    const word = words.shift();
    if (word === undefined || word === ')' || word === '|') throw new Error('a value is missing.');
    if (word === '(') {
      const inner = this.#pipeline(words);
      if (words.shift() !== ')') throw new Error('a "(" is not closed.');
      return inner;
    }
    if (/^["`]/.test(word)) return { literal: unquote(word) };
    if (/^-?\d+$/.test(word)) return { literal: Number(word) };
    if (FUNCTIONS.has(word)) throw new Error(`put the call to ${word} in parentheses.`);
    if (this.variables.includes(word)) throw new Error(`write .${word}, with a dot.`);
    if (!word.startsWith('.')) return unknownFunction(word);
    const variable = word.slice(1);
    if (this.variables.includes(variable)) return { variable };
    const known = this.variables.map((name) => `.${name}`);
    throw new Error(`there is no variable "${word}" here.${suggest(word, known)}`);
  }
}

function unknownFunction(name: string): never {
  throw new Error(`there is no function "${name}".${suggest(name, FUNCTIONS.keys())}`);
}

/** Parses mockery's syntax. An unknown name is refused here, even in a branch that is never taken. */
export function parse(source: string, variables: readonly string[]): Part[] {
  if (source.length > LONGEST) throw new Error(`it is longer than ${LONGEST} characters.`);
  const pieces = tokenize(source);
  const parts = new Parser(pieces, variables).parts();
  if (pieces.length > 0) throw new Error(`an {{${pieces[0]![0]}}} has no {{if}}.`);
  return parts;
}
