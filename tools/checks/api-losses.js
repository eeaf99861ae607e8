// Checks that api.js notices each way of losing a name, and lets other changes pass.
import { deepStrictEqual } from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { goneFrom, reportsOf } from '../api-report.js';

const RELEASED = {
  'package.json': JSON.stringify({
    exports: { './schema.json': './schema.json', '.': { types: './index.d.ts' } },
    bin: { 'kit-shop': 'bin.js' },
  }),
  'index.d.ts':
    "export { start, Cart, arg } from './middle.js'; export type { Db } from './shop.js';",
  'middle.d.ts': "export { start, arg, Cart } from './shop.js';",
  'shop.d.ts': `interface Base { stop(): void; }
    interface Options { port: number; }
    export interface Db extends Base { truncate(): void; }
    export declare function start(options: Options): void;
    export declare class Cart { private secret; add(): void; }
    export declare const arg: { any(): void; };`,
};

/** A text of the release, what replaces it, and what is lost by that. */
const CASES = [
  ['export { start, Cart, arg }', 'export { type start, Cart, arg }', ' start (value)'],
  ['export { start, arg, Cart }', 'export { start, arg, type Cart }', ' Cart (value)'],
  ['"./schema.json":"./schema.json",', '', '/schema.json'],
  [':"./schema.json"', ':null', '/schema.json'],
  ['kit-shop', 'kit-store', ' kit-shop (command)'],
  ['truncate(): void;', '', ' Db.truncate'],
  [' extends Base', '', ' Db.stop'],
  ['port: number;', '', ' <Options>.port'],
  ['add()', 'private add()', ' Cart.add'],
  ['any(): void;', '', ' arg.any'],
  ['Options', 'Settings'],
  ['private secret;', ''],
  ['truncate(): void;', 'truncate(): void; reset(): void;'],
];

const folder = mkdtempSync(join(tmpdir(), 'kit-api-'));
function write(name, edit) {
  mkdirSync(join(folder, name));
  for (const [file, text] of Object.entries(RELEASED))
    writeFileSync(join(folder, name, file), edit(text));
}

try {
  write('shop', (text) => text);
  for (const [index, [from, to]] of CASES.entries())
    write(`case${index}`, (text) => text.replaceAll(from, to));
  const reports = await reportsOf(folder);
  for (const [index, [from, to, ...lost]] of CASES.entries()) {
    const report = reports.get(`case${index}`).replaceAll(`@kit/case${index}`, '@kit/shop');
    deepStrictEqual(
      { from, to, lost: goneFrom(reports.get('shop'), report) },
      { from, to, lost: lost.map((name) => `// @kit/shop${name}`) },
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
