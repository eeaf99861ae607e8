/** A hidden value. Its `colour` tells it from others by where it occurs, never by what it is. */
export interface Secret {
  label: string;
  colour: string;
  number?: number;
}

/** A string with placeholders in it. */
export interface Text {
  kind: 'text';
  parts: (string | Secret)[];
}

/** An array, an object, or the object that marks a type: `{ "$date": ... }`. */
export interface Branch {
  kind: 'array' | 'object' | 'tag';
  items: Node[];
  isUnordered: boolean;
}

export interface Field {
  kind: 'field';
  items: [key: Node, value: Node];
}

/** A value on its way to JSON. A string is a finished JSON literal. */
export type Node = string | Text | Branch | Field;

type Naming = (secret: Secret) => string;

const placeholder: Naming = ({ label, number }) => `<${label}-${number}>`;

export function textOf({ parts }: Text, name: Naming = placeholder): string {
  return parts.map((part) => (typeof part === 'string' ? part : name(part))).join('');
}

/** JSON with one value a line, so that a change is one line in a review. */
export function print(node: Node, name: Naming = placeholder, margin = '\n'): string {
  if (typeof node === 'string') return node;
  if (node.kind === 'text') return JSON.stringify(textOf(node, name));
  if (node.kind === 'field') {
    return `${print(node.items[0], name, margin)}: ${print(node.items[1], name, margin)}`;
  }
  if (node.kind === 'tag') return `{ ${print(node.items[0]!, name, margin)} }`;
  const [open, close] = node.kind === 'array' ? '[]' : '{}';
  if (node.items.length === 0) return `${open}${close}`;
  const inner = `${margin}  `;
  const items = node.items.map((item) => print(item, name, inner));
  return `${open}${inner}${items.join(`,${inner}`)}${margin}${close}`;
}
