import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf, NameClaims, readText, writeAtomically, type TestScope } from '@kit/core';
import { formatEntry, LARGEST_ENTRY, parseEntry } from './entry.js';
import { entriesIn, openFolder, shown } from './folders.js';

const claims = new NameClaims();

/** The saved failures of one call in one test. */
export class Corpus {
  readonly folder: string;

  constructor(caller: string, t: TestScope, name: string | undefined) {
    const claim = claims.claim(caller, t, name);
    claim.keep();
    this.folder = openFolder(t, claim.stem);
  }

  read(accept?: (value: unknown) => void): { path: string; value: unknown }[] {
    return entriesIn(this.folder).map((file) => {
      const path = shown(file);
      try {
        // Room for the same entry in UTF-16 with CRLF.
        if (statSync(file).size > 4 * LARGEST_ENTRY) throw new Error('it is over 10 MiB');
        const value = parseEntry(readText(file, basename(file)));
        accept?.(value);
        return { path, value };
      } catch (error) {
        const cause = messageOf(error).replace(/\.$/, '');
        throw new Error(`Cannot read the saved failure ${path}: ${cause}. Repair or delete it.`, {
          cause: error,
        });
      }
    });
  }

  /** The name follows from the content, so branches that find one failure do not conflict. */
  save(value: unknown): string {
    const text = formatEntry(value);
    const hash = createHash('sha256').update(text).digest('hex').slice(0, 12);
    const file = join(this.folder, `${hash}.json`);
    writeAtomically(file, text);
    return shown(file);
  }
}
