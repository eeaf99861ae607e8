import type { Span } from './edits.js';

/** The fields of ESTree's nodes that instrumenting reads. Each type of node has only some. */
export interface Node extends Span {
  type: string;
  name: string;
  operator: string;
  value: unknown;
  directive?: string;
  computed: boolean;
  optional: boolean;
  test: Node | null;
  body: Node | Node[];
  left: Node;
  right: Node;
  object: Node;
  property: Node;
  callee: Node;
  tag?: Node;
  argument: Node;
  expression: Node;
  discriminant: Node;
  arguments: Node[];
  params: Node[];
  cases: Node[];
}

export function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((child): child is Node => typeof (child as Partial<Node> | null)?.type === 'string');
}

/** Whether a `?.` further left may skip this link. To wrap it would cut the chain short. */
export function isInChain(node: Node): boolean {
  if (node.type === 'MemberExpression') return node.optional || isInChain(node.object);
  return node.type === 'CallExpression' && (node.optional || isInChain(node.callee));
}

/** The last names by which a value is read: `data.kind` for `event.data?.kind`. */
export function nameOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'ChainExpression') return nameOf(node.expression);
  if (node.type !== 'MemberExpression') return undefined;
  const own = node.computed ? node.property.value : node.property.name;
  if (typeof own !== 'string') return undefined;
  const outer = node.object.type === 'MemberExpression' ? nameOf(node.object) : undefined;
  return outer === undefined ? own : `${outer.split('.').at(-1)}.${own}`;
}

/** A short literal as code on one line. */
export function constantOf(node: Node): string | undefined {
  if (node.type === 'Identifier' && node.name === 'undefined') return 'void 0';
  if (node.type !== 'Literal') return undefined;
  const { value } = node;
  if (typeof value === 'string') return value.length <= 200 ? quote(value) : undefined;
  if (typeof value === 'bigint') return `${value}n`;
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : undefined;
}

/** JSON leaves two characters as they are that end a line of JavaScript. */
export function quote(text: string): string {
  return JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}
