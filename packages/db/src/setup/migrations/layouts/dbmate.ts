import {
  allHave,
  byLeadingNumber,
  inOrder,
  unseenSql,
  upSections,
  type Layout,
} from '../layout.js';

const MIGRATION = /^\d+.*\.sql$/;
const DIRECTION = /^--\s*migrate:(up|down)\b.*/gm;

/** Numbered files with `-- migrate:up` and `down`, in the order of their names as text. */
export const dbmate: Layout = {
  name: 'dbmate',
  sharesSession: true,
  alwaysWraps: true,
  recognises: (folder) => allHave(folder, MIGRATION, /^--\s*migrate:up\b/m),
  plan(folder) {
    const files = folder.top.filter((file) => MIGRATION.test(file));
    inOrder(folder, files, byLeadingNumber);
    return files.map((file) => ({
      path: folder.pathOf(file),
      parts: upSections(folder, file, DIRECTION),
      isBare: folder.has(file, /^--\s*migrate:up\b.*\btransaction:false/m),
    }));
  },
  leaves: unseenSql,
};
