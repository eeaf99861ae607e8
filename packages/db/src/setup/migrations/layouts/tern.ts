import type { Folder } from '../folder.js';
import { byLeadingNumber, inOrder, unseenSql, type Layout } from '../layout.js';

const MIGRATION = /^\d+_.+\.sql$/;
const SEPARATOR = /---- create above \/ drop below ----/;
const INCLUDE = /\{\{-?\s*template\s+"([^"]+)"\s*\.?\s*-?\}\}/g;
const DEEPEST_INCLUDE = 8;

/** A file is a Go template. Kit follows those that only take in a shared file. */
function filled(folder: Folder, file: string, text: string, depth = 0): string {
  if (depth > DEEPEST_INCLUDE)
    folder.refuse(file, `its templates are nested more than ${DEEPEST_INCLUDE} deep.`);
  return text.replace(INCLUDE, (_, shared: string) => {
    if (!folder.files.includes(shared))
      folder.refuse(file, `it takes in ${shared}, which does not exist.`);
    return filled(folder, file, folder.read(shared).text, depth + 1);
  });
}

/** Numbered files, each up to the line `---- create above / drop below ----`. */
export const tern: Layout = {
  name: 'tern',
  sharesSession: false,
  alwaysWraps: true,
  recognises: (folder) =>
    folder.top.some(
      (file) => MIGRATION.test(file) && (folder.has('tern.conf') || folder.has(file, SEPARATOR)),
    ),
  plan: (folder) =>
    inOrder(
      folder,
      folder.top.filter((file) => MIGRATION.test(file)),
      byLeadingNumber,
    ).map((file) => {
      const up = folder.read(file).text.split(SEPARATOR, 1)[0]!;
      return {
        path: folder.pathOf(file),
        parts: [{ text: filled(folder, file, up), line: 1 }],
        isBare: up.includes('---- tern: disable-tx ----'),
        placeholder: /\{\{.*?\}\}/s,
      };
    }),
  leaves: (file) => (file.includes('/') ? 'spent' : unseenSql(file)),
};
