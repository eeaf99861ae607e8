// Sorting and numbering depend on each other: items cannot be sorted by ids that change in every
// run, and ids cannot be numbered until the items are sorted. So each id first gets a colour, from
// the places where it occurs, and items are sorted by those.
import { createHash } from 'node:crypto';
import { print, type Node, type Secret } from './tree.js';

const MOST_ROUNDS = 20;

const digest = (text: string): string => createHash('sha256').update(text).digest('base64');
const byColour = ({ colour }: Secret): string => `<${colour}>`;
const byNumber = ({ number }: Secret): string => `<${String(number ?? '?').padStart(9, '0')}>`;
const byLabel = ({ label }: Secret): string => `<${label}>`;

function compare(a: string, b: string): number {
  // Numbers among themselves go by size. They are all that begins with a digit or a minus.
  return Number(a) - Number(b) || (a < b ? -1 : a > b ? 1 : 0);
}

/** Sorts into runs of items that `name` cannot tell apart. */
function runsOf(items: Node[], name: (secret: Secret) => string): Node[][] {
  const runs = new Map<string, Node[]>();
  for (const item of items) {
    const key = print(item, name);
    if (runs.has(key)) runs.get(key)!.push(item);
    else runs.set(key, [item]);
  }
  return [...runs.keys()].sort(compare).map((key) => runs.get(key)!);
}

/** Gives whether there was anything to sort. */
function sortAll(node: Node): boolean {
  if (typeof node === 'string' || node.kind === 'text') return false;
  let hasSorted = false;
  for (const item of node.items) hasSorted = sortAll(item) || hasSorted;
  if (node.kind === 'field' || !node.isUnordered) return hasSorted;
  node.items = runsOf(node.items, byLabel).flatMap((run) =>
    run.length === 1 ? run : runsOf(run, byColour).flat(),
  );
  return true;
}

function collectPlaces(node: Node, place: string, places: Map<Secret, string[]>): void {
  if (typeof node === 'string') return;
  if (node.kind === 'text') {
    for (const [index, part] of node.parts.entries()) {
      if (typeof part !== 'string') places.get(part)!.push(`${place}/${index}`);
    }
    return;
  }
  const isUnordered = node.kind !== 'field' && node.isUnordered;
  for (const [index, item] of node.items.entries()) {
    collectPlaces(item, `${place}/${isUnordered ? digest(print(item, byColour)) : index}`, places);
  }
}

function colour(root: Node, secrets: readonly Secret[]): void {
  for (let round = 0, known = 0; round < MOST_ROUNDS; round++) {
    const places = new Map(secrets.map((secret): [Secret, string[]] => [secret, []]));
    collectPlaces(root, '', places);
    for (const [secret, own] of places) secret.colour = digest(secret.colour + own.sort().join());
    sortAll(root);
    const colours = new Set(secrets.map(byColour)).size;
    if (colours === known || colours === secrets.length) return;
    known = colours;
  }
}

function number(node: Node, counts: Map<string, number>): void {
  if (typeof node === 'string') return;
  if (node.kind === 'text') {
    for (const part of node.parts) {
      if (typeof part === 'string' || part.number !== undefined) continue;
      part.number = (counts.get(part.label) ?? 0) + 1;
      counts.set(part.label, part.number);
    }
  } else if (node.kind === 'field' || !node.isUnordered) {
    for (const item of node.items) number(item, counts);
  } else {
    // Items that mirror each other follow the numbers that their ids got further up.
    const runs = runsOf(node.items, byLabel).flatMap((run) => runsOf(run, byColour));
    node.items = runs.flatMap((run) => {
      const items = runsOf(run, byNumber).flat();
      for (const item of items) number(item, counts);
      return items;
    });
  }
}

/** Sorts what is unordered and numbers the placeholders, whatever order the items came in. */
export function settle(root: Node, secrets: readonly Secret[]): Node {
  const hasSorted = sortAll(root);
  if (secrets.length === 0) return root;
  if (hasSorted) colour(root, secrets);
  number(root, new Map());
  return root;
}
