import { byBytes } from '../folder.js';
import { inOrder, IS_SQL, whole, type Layout } from '../layout.js';

const UP = /^[^/]+\/up\.sql$/;
const MARKS = ['../diesel.toml', '.diesel_lock', '00000000000000_diesel_initial_setup/up.sql'];

function versionOf(file: string): string {
  return file.split(/[_/]/, 1)[0]!.replaceAll('-', '');
}

/** Folders with an up.sql. A version is the name up to its first underscore, without dashes, compared as text. */
export const diesel: Layout = {
  name: 'diesel',
  sharesSession: true,
  alwaysWraps: true,
  recognises: (folder) =>
    folder.files.some((file) => UP.test(file)) &&
    (MARKS.some((mark) => folder.has(mark)) ||
      folder.files.every(
        (file) => !IS_SQL.test(file) || (file.includes('/') && /^\d{14}/.test(versionOf(file))),
      )),
  plan: (folder) =>
    inOrder(
      folder,
      folder.files.filter((file) => UP.test(file)),
      (a, b) => byBytes(versionOf(a), versionOf(b)),
    ).map((file) =>
      whole(
        folder,
        file,
        folder.has(
          file.replace(/up\.sql$/, 'metadata.toml'),
          /^\s*run_in_transaction\s*=\s*false/m,
        ),
      ),
    ),
  leaves: (file) =>
    file.endsWith('/down.sql') ? 'undo' : IS_SQL.test(file) ? 'unseen' : undefined,
};
