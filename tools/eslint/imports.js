// What the source imports by a path. Unlike the plugins for this, Kit's rules follow types too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';

const known = new Map();

const fileOf = (from, specifier) => resolve(dirname(from), specifier.replace(/js$/, 'ts'));

function importsOf(file) {
  if (!known.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    const names = ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
    known.set(
      file,
      names.filter((name) => name.startsWith('.')).map((name) => fileOf(file, name)),
    );
  }
  return known.get(file);
}

/** The shortest chain of imports to each file that `start` leads to, by way of those that `mayPass`. */
export function waysFrom(start, mayPass = () => true) {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways)
    for (const next of mayPass(file) ? importsOf(file) : [])
      if (!ways.has(next)) ways.set(next, [...way, next]);
  return ways;
}

/** A rule's listener, which calls `visit` with each file that is imported, and the node that names it. */
export function onImport({ filename }, visit) {
  return {
    'Literal.source'(node) {
      if (node.value.startsWith('.')) visit(fileOf(filename, node.value), node);
    },
  };
}
