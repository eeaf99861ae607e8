import type { Folder } from '../folder.js';
import {
  allHave,
  byLeadingNumber,
  inOrder,
  unseenSql,
  upSections,
  type Layout,
} from '../layout.js';
import { sectionsOf, type Script } from '../script.js';

const MIGRATION = /^\d+_.*\.sql$/;
const DIRECTION = /^--\s*\+goose\s+(up|down)\s*$/gim;
const OTHER_ANNOTATION = /^--\s*\+goose\s+(?:Statement(?:Begin|End)|ENVSUB\s+(on|off))\s*$/gim;
/** `$$` and `$1` are not variables. */
const VARIABLE = /\$\{[^}]*\}|(?<!\$)\$[A-Za-z_]\w*\b(?!\$)/;

function scriptOf(folder: Folder, file: string): Script {
  const { text } = folder.read(file);
  let isFilled = /^--\s*\+goose\s+ENVSUB\s+on/im.test(text.slice(0, text.search(DIRECTION)));
  const parts = upSections(folder, file, DIRECTION).flatMap((up) =>
    sectionsOf(up, OTHER_ANNOTATION),
  );
  for (const { marker, text } of parts) {
    if (marker?.[1] !== undefined) isFilled = marker[1].toLowerCase() === 'on';
    const variable = isFilled ? VARIABLE.exec(text)?.[0] : undefined;
    if (variable !== undefined)
      folder.refuse(file, `Kit does not know what goose puts in place of ${variable}.`);
  }
  return {
    path: folder.pathOf(file),
    parts,
    isBare: /^--\s*\+goose\s+NO TRANSACTION/im.test(text),
  };
}

/** Numbered files with `-- +goose Up` and `Down`. Migrations in Go are refused. */
export const goose: Layout = {
  name: 'goose',
  sharesSession: true,
  alwaysWraps: true,
  recognises: (folder) => allHave(folder, MIGRATION, /^--\s*\+goose\s+up\s*$/im),
  plan: (folder) =>
    inOrder(
      folder,
      folder.top.filter((file) => MIGRATION.test(file)),
      byLeadingNumber,
    ).map((file) => scriptOf(folder, file)),
  leaves: (file) => (file.endsWith('_test.go') ? 'spent' : unseenSql(file)),
};
