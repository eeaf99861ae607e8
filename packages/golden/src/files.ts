import { readFileSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { writeAtomically } from '@kit/core';
import { KINDS, LARGEST_FILE, type Content, type Kind } from './value/content.js';

/** The names that {@link GoldenFile} gives. The first group is the stem of the test's name. */
export const GOLDEN_NAME = /^([^.\sA-Z]+)(?:\.[^.\sA-Z]+)?\.golden\.(?:json|txt|bin)$/;

/** One golden file. Its extension follows what it holds. */
export class GoldenFile {
  readonly #base: string;

  constructor(testFile: string, stem: string) {
    this.#base = join(dirname(testFile), 'testdata', basename(testFile), `${stem}.golden`);
  }

  path(kind: Kind): string {
    return `${this.#base}.${kind}`;
  }

  /** A file of another kind counts too, or a value that changed its type would pass as new. */
  read(preferred: Kind): Content | undefined {
    for (const kind of new Set([preferred, ...KINDS])) {
      const path = this.path(kind);
      const size = statSync(path, { throwIfNoEntry: false })?.size;
      if (size === undefined) continue;
      // UTF-16 and CRLF make a file larger than Kit wrote it.
      if (size > 4 * LARGEST_FILE) throw new Error(`${path} is too large to read. Delete it.`);
      return { kind, bytes: readFileSync(path) };
    }
    return undefined;
  }

  write({ kind, bytes }: Content): void {
    writeAtomically(this.path(kind), bytes);
    for (const other of KINDS) if (other !== kind) rmSync(this.path(other), { force: true });
  }
}
