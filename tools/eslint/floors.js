// Holds each package to its floors. The one list of them is the block under "Floors" in the manual.
import { readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { onImport, waysFrom } from './imports.js';

export const PAGE = 'docs/architecture.md';
const ROOT = join(import.meta.dirname, '../..');

/** For each package, the number of each folder's floor, counted from the top. */
function floorsIn(page) {
  const [, block = ''] = /^## Floors$.*?^```$(.*?)^```$/ms.exec(page) ?? [];
  const floors = new Map();
  let folders;
  for (const [index, line] of block.split(/\r?\n/).entries()) {
    const [, name, listed] = /^(\S*) +((?:[\w-]+\/ )*[\w-]+\/)(?: {2}|$)/.exec(line) ?? [];
    if (listed === undefined) {
      if (line === '') continue;
      throw new Error(`${PAGE}: "${line}" is no floor. Write: package  folder/ folder/  purpose`);
    }
    if (name !== '') floors.set(name, (folders = new Map()));
    for (const folder of listed.match(/[\w-]+/g)) folders.set(folder, index);
  }
  return floors;
}

export const FLOORS = floorsIn(readFileSync(join(ROOT, PAGE), 'utf8'));

/** A file at the top of `src` has no folder. */
function placeOf(file) {
  const [name, , ...path] = relative(join(ROOT, 'packages'), file).split(sep);
  return { name, folder: path.length > 1 ? path[0] : undefined, path: path.join('/') };
}

const isAtTop = (file) => placeOf(file).folder === undefined;

function isEntryPoint(file) {
  const { name, path } = placeOf(file);
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'packages', name, 'package.json')));
  return Object.values(exports).some((to) => to.default === `./dist/${path.replace(/ts$/, 'js')}`);
}

export default {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const { name, folder } = placeOf(context.filename);
    if (folder === undefined) return {};
    const floors = FLOORS.get(name);
    if (!floors?.has(folder)) {
      const message = `${folder}/ has no floor in ${name}. Give it one in ${PAGE}.`;
      return { Program: (node) => context.report({ node, message }) };
    }
    const isOutOfReach = (file) =>
      isAtTop(file) ? isEntryPoint(file) : !(floors.get(placeOf(file).folder) > floors.get(folder));

    return onImport(context, (imported, node) => {
      if (placeOf(imported).folder === folder) return;
      // A file at the top is no way round: what it imports counts too.
      const [, way] = [...waysFrom(imported, isAtTop)].find(([file]) => isOutOfReach(file)) ?? [];
      if (way === undefined) return;
      const names = way.map((file) => placeOf(file).path).join(' -> ');
      context.report({
        node,
        message: `${names} is not below ${folder}/ in ${PAGE}. Move what both need down.`,
      });
    });
  },
};
