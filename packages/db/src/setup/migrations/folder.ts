import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { decodeAsWritten, encodingOf } from '@kit/core';
import { readStart } from './bytes.js';
import { refusal, type Part } from './script.js';

const MOST_FILES = 20_000;
const DEEPEST = 16;
/** How much of a file is searched for a tool's marks. */
const HEAD_SIZE = 2 ** 20;
const TEXT_LIMIT = 64 * 2 ** 20;

/** A source's files, as the readers of layouts see them. One file on its own is a folder of one. */
export class Folder {
  readonly path: string;
  readonly isOneFile: boolean;
  /** Every file below it but the hidden ones, with forward slashes, in the order of their bytes. */
  readonly files: string[] = [];
  readonly #root: string;
  readonly #heads = new Map<string, string>();

  constructor(path: string, root: string) {
    this.isOneFile = !statSync(path).isDirectory();
    this.path = this.isOneFile ? dirname(path) : path;
    this.#root = root;
    if (this.isOneFile) this.files.push(basename(path));
    else this.#list('', 0);
    this.files.sort(byBytes);
  }

  /** The files that are not in a subfolder. */
  get top(): string[] {
    return this.files.filter((file) => !file.includes('/'));
  }

  pathOf(file: string): string {
    return resolve(this.path, file);
  }

  /** What messages call a file. */
  nameOf(file: string): string {
    return relative(this.#root, this.pathOf(file)).replaceAll('\\', '/') || basename(this.path);
  }

  refuse(file: string, why: string): never {
    throw refusal(this.nameOf(file), why);
  }

  /** The start of a file, or undefined if there is none. It may be hidden, or lie outside: `../tern.conf`. */
  head(file: string): string | undefined {
    if (this.isOneFile && file !== this.files[0]) return undefined;
    if (!this.#heads.has(file)) {
      const stats = statSync(this.pathOf(file), { throwIfNoEntry: false });
      if (!stats?.isFile()) return undefined;
      const bytes = readStart(this.pathOf(file), Math.min(stats.size, HEAD_SIZE));
      this.#heads.set(file, new TextDecoder(encodingOf(bytes)).decode(bytes));
    }
    return this.#heads.get(file);
  }

  has(file: string, mark = /(?:)/): boolean {
    const head = this.head(file);
    return head !== undefined && head.search(mark) !== -1;
  }

  /** A whole file, for a tool that cuts its files into sections. */
  read(file: string): Part {
    const path = this.pathOf(file);
    if (statSync(path).size > TEXT_LIMIT)
      this.refuse(
        file,
        `a file with a tool's markers may have ${TEXT_LIMIT / 2 ** 20} MiB. Move its rows to "seed", which has no such limit.`,
      );
    return { text: decodeAsWritten(readFileSync(path), this.nameOf(file)), line: 1 };
  }

  #list(under: string, depth: number): void {
    if (depth > DEEPEST)
      this.refuse(under, `folders are nested more than ${DEEPEST} deep. Is this a loop of links?`);
    for (const name of readdirSync(join(this.path, under))) {
      if (name.startsWith('.') || name === 'node_modules') continue;
      const file = under + name;
      const stats = statSync(this.pathOf(file), { throwIfNoEntry: false });
      if (stats === undefined) this.refuse(file, 'this link leads nowhere.');
      if (stats.isDirectory()) this.#list(`${file}/`, depth + 1);
      else if (stats.isFile() && this.files.push(file) > MOST_FILES)
        this.refuse(
          '',
          `it holds more than ${MOST_FILES} files. Name the folder of the migrations alone.`,
        );
    }
  }
}

export function byBytes(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}
