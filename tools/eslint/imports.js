// What the source imports of its own package. Unlike the plugins for this, Kit's rules follow types too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';

const known = new Map();

function packageOf(file) {
  const folder = dirname(file);
  const manifest = join(folder, 'package.json');
  if (!existsSync(manifest)) return packageOf(folder);
  return { ...JSON.parse(readFileSync(manifest, 'utf8')), folder };
}

/** The source that a path, a `#` import or the package's own name stands for. */
function fileOf(from, specifier) {
  if (specifier.startsWith('.')) return resolve(dirname(from), specifier.replace(/js$/, 'ts'));
  const { name, folder, exports, imports } = packageOf(from);
  const isOwn = `${specifier}/`.startsWith(`${name}/`);
  const entry = isOwn ? exports?.[`.${specifier.slice(name.length)}`] : imports?.[specifier];
  const built = entry?.default ?? entry;
  return built && resolve(folder, built.replace(/^\.\/dist\/(.*)js$/, 'src/$1ts'));
}

function importsOf(file) {
  if (!known.has(file)) {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    const names = ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
    known.set(
      file,
      names.flatMap((name) => fileOf(file, name) ?? []),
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
export function onImport(context, visit) {
  function follow(specifier, node) {
    const file = fileOf(context.filename, specifier);
    if (file !== undefined) visit(file, node);
  }
  return {
    'Literal.source': (node) => follow(node.value, node),
    'TemplateLiteral.source'(node) {
      const start = node.quasis[0].value.cooked;
      if (node.expressions.length === 0) follow(start, node);
      else if (/^[.#]/.test(start) || start.startsWith(packageOf(context.filename).name))
        context.report({ node, message: 'This import cannot be followed. Write each path out.' });
    },
  };
}
