// Compares the public declarations with the reports in tools/api. With --write it brings those up
// to date, but never drops a name: a program that uses one must work with every later release.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { format } from 'prettier';
import ts from 'typescript';

const FOLDER = 'tools/api';
const PUBLIC_IN_CORE = { '.': ['TestScope'], './suite': ['suiteScope'] };

const packages = readdirSync('packages').map((name) => {
  const { exports } = JSON.parse(readFileSync(`packages/${name}/package.json`, 'utf8'));
  const entries = Object.entries(exports)
    .filter(([path, { types }]) => types !== undefined && !path.startsWith('./internal'))
    .filter(([path]) => name !== 'core' || path in PUBLIC_IN_CORE)
    .map(([path, { types }]) => ({ path, file: resolve(`packages/${name}`, types) }));
  return { name, entries };
});
const program = ts.createProgram(
  packages.flatMap(({ entries }) => entries.map(({ file }) => file)),
  { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

/** Adds a symbol's declarations, and those of Kit's own types that they mention. */
function collect(symbol, found) {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  for (const declaration of target.declarations ?? []) {
    const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    if (!ts.isSourceFile(node.parent ?? {}) || found.has(node)) continue;
    if (node.parent.fileName.includes('/node_modules/')) continue;
    found.add(node);
    const visit = (part) => {
      const named = ts.isIdentifier(part) && checker.getSymbolAtLocation(part);
      if (named) collect(named, found);
      ts.forEachChild(part, visit);
    };
    visit(node);
  }
}

async function reportOf({ name, entries }) {
  const [names, found] = [[], new Set()];
  for (const { path, file } of entries) {
    const entry = `@kit/${name}${path.slice(1)}`;
    names.push(`// ${entry}`);
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    for (const symbol of checker.getExportsOfModule(module)) {
      if (name === 'core' && !PUBLIC_IN_CORE[path].includes(symbol.name)) continue;
      names.push(`// ${entry} ${symbol.name}`);
      collect(symbol, found);
    }
  }
  const texts = [...found].map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.parent)
      .replace(/^export (default )?/, ''),
  );
  const text = `${names.sort().join('\n')}\n\n${texts.sort().join('\n')}`;
  return format(text, { parser: 'typescript', printWidth: 100, singleQuote: true });
}

function fail(problem) {
  console.error(problem);
  process.exitCode = 1;
}

mkdirSync(FOLDER, { recursive: true });
const reports = new Map(readdirSync(FOLDER).map((file) => [`${FOLDER}/${file}`, '']));
for (const each of packages) reports.set(`${FOLDER}/${each.name}.txt`, await reportOf(each));
for (const [path, report] of reports) {
  const stored = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const lines = new Set(report.split('\n'));
  const gone = (stored.match(/^\/\/ .*/gm) ?? []).filter((line) => !lines.has(line));
  if (gone.length > 0) fail(`These names were released, and are gone:\n${gone.join('\n')}`);
  else if (process.argv.includes('--write')) writeFileSync(path, report);
  else if (report !== stored)
    fail(
      `The public API differs from ${path}. Run node tools/checks/api.js --write, and read the diff.`,
    );
}
