import { createHash } from 'node:crypto';
import type MagicString from 'magic-string';
import type { Recorder } from '../trace/recorder.js';
import { GLOBAL, SLOTS } from '../trace/trace.js';
import { Edits } from './edits.js';
import { childrenOf, constantOf, isInChain, nameOf, quote, type Node } from './syntax.js';

const COMPARISONS = new Set(['===', '!==', '==', '!=', '<', '<=', '>', '>=']);
/** Methods that look for their first argument in their object, or the other way round. */
const SEARCHES = new Set(
  `includes startsWith endsWith indexOf lastIndexOf split replace replaceAll localeCompare
   match matchAll search test exec has get hasOwnProperty equals compare`.split(/\s+/),
);
/** Functions of two arguments that do so, such as `Object.hasOwn`. */
const SEARCHES_OF_TWO = new Set(['hasOwn', 'is', 'compare', 'timingSafeEqual']);

/**
 * Adds hooks to one module. It adds no branch, and hides its statements from coverage, so that a
 * coverage report counts what it would count without them.
 */
class Instrumenter {
  readonly edits = new Edits();
  readonly #spared = new Set<Node>();

  constructor(private next: number) {}

  visit(node: Node): void {
    this.#instrument(node);
    for (const child of childrenOf(node)) this.visit(child);
  }

  #instrument(node: Node): void {
    switch (node.type) {
      case 'ArrowFunctionExpression':
        // @kit/mock reads the text of a lambda such as `() => repo.find(1)`.
        if (node.params.length === 0 && (node.body as Node).type !== 'BlockStatement') return;
        return this.#count('enter', node.body as Node);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'CatchClause':
        return this.#count('enter', node.body as Node);
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        return this.#count('turn', node.body as Node);
      case 'IfStatement':
      case 'ConditionalExpression':
        return this.#branch(node.test!);
      case 'LogicalExpression':
        this.#branch(node.left);
        return this.#branch(node.right);
      case 'SwitchStatement':
        return this.#switch(node);
      case 'BinaryExpression':
        return this.#binary(node);
      case 'CallExpression':
        return this.#call(node);
      case 'NewExpression':
        return this.#spare(node.callee);
      case 'MemberExpression':
        return this.#member(node);
    }
  }

  /** The first of four slots, which is the most that a hook uses. */
  #slot(): number {
    return (this.next = (this.next + 4) % (SLOTS - 4));
  }

  #hook(hook: keyof Recorder, slot: number, node: Node, ...more: (string | undefined)[]): void {
    const rest = more.map((argument) => (argument === undefined ? '' : `,${argument}`)).join('');
    this.edits.wrap(node, `${GLOBAL}.${hook}(${slot},(`, `)${rest})`);
  }

  #count(hook: 'enter' | 'turn', body: Node): void {
    const call = `${GLOBAL}.${hook}(${this.#slot()})`;
    const statement = `/* v8 ignore next */${call};`;
    if (body.type === 'BlockStatement') {
      const directive = (body.body as Node[]).findLast(
        (each) => each.directive !== undefined && each.directive !== null,
      );
      if (directive === undefined) this.edits.insert(body.start + 1, statement);
      else this.edits.insert(directive.end, `;${statement}`);
    } else if (hook === 'turn') this.edits.wrap(body, `{${statement}`, '}');
    else this.edits.wrap(body, `(${call},`, ')');
  }

  #branch(test: Node): void {
    if (test.type === 'UnaryExpression' && test.operator === '!')
      return this.#branch(test.argument);
    // Its operands get a hook each.
    if (test.type !== 'LogicalExpression')
      this.#hook('branch', this.#slot(), test, quotedName(test));
  }

  #switch({ discriminant, cases }: Node): void {
    const held = this.#slot();
    this.#hook('hold', held, discriminant);
    for (const { test } of cases) if (test) this.#hook('compare', this.#slot(), test, `${held}`);
  }

  #binary({ operator, left, right }: Node): void {
    if (operator === 'in' && left.type !== 'PrivateIdentifier')
      return this.#pair('search', left, right);
    if (!COMPARISONS.has(operator)) return;
    const [value, other] = constantOf(left) === undefined ? [left, right] : [right, left];
    const constant = constantOf(other);
    if (value.type === 'UnaryExpression' && value.operator === 'typeof') {
      const name = quotedName(value.argument);
      if (name !== undefined) this.#hook('typed', this.#slot(), value, name);
    } else if (constant === undefined) this.#pair('compare', left, right);
    else this.#hook('against', this.#slot(), value, constant, quotedName(value));
  }

  #call({ callee, arguments: args }: Node): void {
    const [first, second] = args;
    if (callee.type !== 'MemberExpression' || callee.computed || first === undefined) return;
    if (args.some(({ type }) => type === 'SpreadElement')) return;
    const { name } = callee.property;
    if (second !== undefined && SEARCHES_OF_TWO.has(name)) this.#pair('search', first, second);
    else if (SEARCHES.has(name))
      this.#pair('search', canWrapObject(callee) ? callee.object : undefined, first);
  }

  /** In `new kinds[name]()`, a hook around `kinds` would be taken for the class. */
  #spare(callee: Node): void {
    for (let link: Node | undefined = callee; link !== undefined; link = link.object ?? link.tag)
      this.#spared.add(link);
  }

  #member(node: Node): void {
    if (this.#spared.has(node)) return;
    const { object, property } = node;
    if (node.optional) this.#branch(object);
    if (node.computed && property.type !== 'Literal' && canWrapObject(node))
      this.#pair('lookUp', object, property);
  }

  #pair(hook: 'compare' | 'search' | 'lookUp', first: Node | undefined, second: Node): void {
    const slot = this.#slot();
    if (first !== undefined) this.#hook('hold', slot, first);
    this.#hook(hook, slot, second);
  }
}

function canWrapObject({ object, optional }: Node): boolean {
  return object.type !== 'Super' && (optional || !isInChain(object));
}

function quotedName(node: Node): string | undefined {
  const name = nameOf(node);
  return name === undefined ? undefined : quote(name);
}

/** `name` picks the module's slots, so they do not depend on the order in which modules load. */
export function instrument(code: string, program: object, name: string): MagicString {
  const instrumenter = new Instrumenter(createHash('sha256').update(name).digest().readUInt32BE());
  instrumenter.visit(program as Node);
  return instrumenter.edits.applyTo(code);
}
