import { createHash } from 'node:crypto';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import {
  foldCase,
  messageOf,
  NameClaims,
  readText,
  testsOf,
  testStem,
  writeAtomically,
  type TestScope,
} from '@kit/core';
import { formatEntry, LARGEST_ENTRY, parseEntry } from './entry.js';

const claims = new NameClaims();

const shown = (path: string): string => relative(process.cwd(), path);

function namesIn(folder: string): string[] {
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(folder).sort()
    : [];
}

function entriesIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => /^[^.].*\.json$/i.test(name))
    .map((name) => join(folder, name));
}

/** Renaming a test or its file would otherwise drop its regression cases without a word. */
function findOrphan(root: string, file: TestScope['task']['file']): string | undefined {
  const stems = new Set(testsOf(file).map((test) => foldCase(testStem(test))));
  for (const owner of namesIn(root)) {
    const isGone =
      /\.[cm]?[jt]sx?$/.test(owner) && !existsSync(join(dirname(file.filepath), owner));
    if (!isGone && owner !== basename(file.filepath)) continue;
    for (const name of namesIn(join(root, owner))) {
      const folder = join(root, owner, name);
      const isOwned = !isGone && stems.has(foldCase(name.split('.')[0]!));
      if (!isOwned && entriesIn(folder).length > 0) return folder;
    }
  }
  return undefined;
}

/** The saved failures of one call in one test. */
export class Corpus {
  readonly #folder: string;

  constructor(caller: string, t: TestScope, name: string | undefined) {
    const { file } = t.task;
    const root = join(dirname(file.filepath), 'testdata', 'fuzz');
    const claim = claims.claim(caller, t, name);
    claim.keep();
    this.#folder = join(root, basename(file.filepath), claim.stem);
    const orphan = existsSync(root) ? findOrphan(root, file) : undefined;
    if (orphan === undefined) return;
    throw new Error(
      `The saved failures in ${shown(orphan)} belong to no test, so nothing replays them. If a test ` +
        `or file was renamed, move them: this test's go in ${shown(this.#folder)}. Otherwise delete them.`,
    );
  }

  read(accept?: (value: unknown) => void): { path: string; value: unknown }[] {
    return entriesIn(this.#folder).map((file) => {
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
    const file = join(this.#folder, `${hash}.json`);
    writeAtomically(file, text);
    return shown(file);
  }
}
