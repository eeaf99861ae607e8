import { basename } from 'node:path/posix';
import { byBytes, type Folder } from '../folder.js';
import { compareVersions, IS_SQL, whole, type Layout } from '../layout.js';

const NESTED = /^[^/]+\/(migration|up)\.sql$/i;
const UNDO_FOLDER = /(^|\/)(down|undo|rollback|revert)s?\//i;
const UNDO_NAME = /(^|\.)(down|undo|rollback|revert)\.|^U\d[\d._]*__/i;
const UNDO_WORD = /(?<![a-z])(down|undo|rollback|revert)(?![a-z])/i;
const DATE =
  /^((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?([0-3]\d)(?:[-_T]?(\d{6})|(\d{1,9}))?(?!\d)/;

function versionOf(name: string): bigint[] {
  // A date alone and a date with its time must sort as the moments that they name.
  const dated = name
    .replace(/^v/i, '')
    .replace(DATE, (_, ...parts: (string | undefined)[]) =>
      parts.slice(0, 5).join('').padEnd(17, '0'),
    );
  return /^\d+(?:[._-]\d+)*/.exec(dated)?.[0].split(/\D/).map(BigInt) ?? [];
}

/** Numbered names first, by their numbers, so 2 comes before 10. The rest by name, in any locale. */
export function byVersion(a: string, b: string): number {
  const [left, right] = [versionOf(a), versionOf(b)];
  const padded = (name: string): string =>
    name.replace(/\d+/g, (digits) => digits.padStart(30, '0'));
  return (
    Number(left.length === 0) - Number(right.length === 0) ||
    compareVersions(left, right, -1n) ||
    byBytes(`${padded(a)}\0${a}`, `${padded(b)}\0${b}`)
  );
}

function stemOf(name: string, word: RegExp): string {
  return name
    .replace(IS_SQL, '')
    .replace(word, '')
    .replace(/[\W_]+/g, ' ')
    .trim()
    .toLowerCase();
}

/** `3_mark_down.sql` may be a migration. It is an undo beside `3_mark.sql` or `3_mark_up.sql`. */
function isUndo(file: string, folder: Folder): boolean {
  if (UNDO_FOLDER.test(file) || UNDO_NAME.test(basename(file))) return true;
  if (file.includes('/') || !UNDO_WORD.test(file)) return false;
  const others = folder.top.filter((other) => other !== file && IS_SQL.test(other));
  const lastWord = new RegExp(`${UNDO_WORD.source}(?!.*${UNDO_WORD.source})`, 'i');
  const stems = [stemOf(file, UNDO_WORD), stemOf(file, lastWord)];
  if (
    others.some((other) =>
      [/^$/, /(?<![a-z])up(?![a-z])/i].some((word) => stems.includes(stemOf(other, word))),
    )
  )
    return true;
  const version = versionOf(file);
  const isOwnVersion =
    version.length > 0 &&
    others.every(
      (other) =>
        compareVersions(version, versionOf(other), -1n) !== 0 ||
        stemOf(other, lastWord) === stemOf(file, /^$/),
    );
  if (isOwnVersion) return false;
  folder.refuse(
    file,
    'Kit cannot tell whether it is a migration or undoes one. Give it a number of its own, or call it *.down.sql.',
  );
}

/** Files that belong to no tool, or to one that Kit does not know: by number, and then by name. */
export const plain: Layout = {
  name: 'plain SQL',
  sharesSession: false,
  recognises: () => true,
  plan: (folder) =>
    folder.files
      .filter(
        (file) =>
          folder.isOneFile ||
          ((file.includes('/') ? NESTED : IS_SQL).test(file) && !isUndo(file, folder)),
      )
      .sort(byVersion)
      .map((file) => whole(folder, file)),
  leaves: (file, folder) => (isUndo(file, folder) ? 'undo' : undefined),
};
