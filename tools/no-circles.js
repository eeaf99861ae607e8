// An ESLint rule. Unlike the plugins that do this, it follows imports of types too.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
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

/** The shortest chain of imports from one file to another, if there is one. */
function wayFrom(start, end) {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways)
    for (const next of importsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next]);
  return ways.get(end);
}

export default {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    ':matches(ImportDeclaration, ExportNamedDeclaration, ImportExpression) > Literal.source'(node) {
      const { filename } = context;
      const way = node.value.startsWith('.') && wayFrom(fileOf(filename, node.value), filename);
      if (!way) return;
      const names = way.map((file) => basename(file)).join(' -> ');
      context.report({
        node,
        message: `This closes a circle: ${names}. Move what both need down.`,
      });
    },
  }),
};
