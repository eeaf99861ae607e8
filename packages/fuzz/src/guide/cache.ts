import { createHash } from 'node:crypto';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { isRecord, messageOf, readText, writeAtomically } from '@kit/core';
import { shown } from '../corpus/folders.js';

const VERSION = 1;
const LARGEST_FILE = 2 ** 20;
const LARGEST_FOLDER = 64 * 2 ** 20;
const OWN_FILE = /^inputs-[\da-f]{16}\.json$/;

function folderFor(owner: string): string {
  if (process.env.KIT_FUZZ_CACHE) return resolve(process.env.KIT_FUZZ_CACHE);
  let root = owner;
  while (!existsSync(join(root, 'package.json')) && root !== dirname(root)) root = dirname(root);
  return join(root === dirname(root) ? process.cwd() : root, 'node_modules', '.cache', 'kit-fuzz');
}

/** Drops the files that were written longest ago, such as those of tests that are gone. */
function prune(folder: string): void {
  const files = readdirSync(folder)
    .filter((name) => OWN_FILE.test(name))
    .flatMap((name) => {
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      return stats === undefined ? [] : [{ name, size: stats.size, time: stats.mtimeMs }];
    });
  let total = 0;
  for (const { name, size } of files.sort((a, b) => b.time - a.time)) {
    if ((total += size) > LARGEST_FOLDER) rmSync(join(folder, name), { force: true });
  }
}

/** The recipes that one call has kept. Only time is lost with them, so trouble is a note. */
export class Cache {
  readonly file: string;

  /** `owner` is the folder of the call's saved failures. */
  constructor(owner: string) {
    const folder = folderFor(owner);
    const hash = createHash('sha256').update(relative(folder, owner)).digest('hex');
    this.file = join(folder, `inputs-${hash.slice(0, 16)}.json`);
  }

  read<Recipe>(revive: (stored: unknown) => Recipe): Recipe[] {
    if (!existsSync(this.file)) return [];
    try {
      if (statSync(this.file).size > 4 * LARGEST_FILE) throw new Error('it is too large');
      const content: unknown = JSON.parse(readText(this.file, 'it'));
      if (!isRecord(content) || content.kitFuzzCache !== VERSION || !Array.isArray(content.inputs))
        throw new Error('it has another format');
      return content.inputs.map(revive);
    } catch (error) {
      console.warn(
        `Kit: exploring starts afresh, as it cannot use ${shown(this.file)}: ${messageOf(error)}`,
      );
      return [];
    }
  }

  /** Where not all fit, the last are taken: they reach furthest. */
  write(stored: unknown[]): void {
    const lines: string[] = [];
    let room = LARGEST_FILE - 100;
    for (const line of stored.map((each) => JSON.stringify(each)).reverse()) {
      const size = Buffer.byteLength(line) + 2;
      if (size > room) continue;
      room -= size;
      lines.unshift(line);
    }
    try {
      writeAtomically(
        this.file,
        `{"kitFuzzCache":${VERSION},"inputs":[\n${lines.join(',\n')}\n]}\n`,
      );
      prune(dirname(this.file));
    } catch (error) {
      console.warn(`Kit: the inputs could not be kept in ${shown(this.file)}: ${messageOf(error)}`);
    }
  }
}
