import { whole, type Layout } from '../layout.js';
import { sectionsOf } from '../script.js';

const MIGRATION = /^\d{13,17}[_-].*\.sql$/;
const DIRECTION = /^[ \t]*--[ \t-]*(up|down)\s+migration.*/gim;
const UP = /^[ \t]*--[ \t-]*up\s+migration/im;

/** Seventeen digits are a date and a time in UTC, and any other number is milliseconds. */
function momentOf(file: string): number {
  const digits = /^\d+/.exec(file)![0];
  const date = digits.replace(/^(.{4})(..)(..)(..)(..)(..)(...)$/, '$1-$2-$3T$4:$5:$6.$7Z');
  return (date !== digits && Date.parse(date)) || Number(digits);
}

/** Files named by a timestamp, with `-- Up Migration` and `-- Down Migration`. Those in JavaScript are refused. */
export const nodePgMigrate: Layout = {
  name: 'node-pg-migrate',
  sharesSession: true,
  alwaysWraps: true,
  recognises(folder) {
    const files = folder.top.filter((file) => file.endsWith('.sql'));
    return (
      files.every((file) => MIGRATION.test(file) && !/\.(up|down)\.sql$/.test(file)) &&
      files.some((file) => folder.has(file, UP))
    );
  },
  plan: (folder) =>
    folder.top
      .filter((file) => MIGRATION.test(file))
      .sort((a, b) => momentOf(a) - momentOf(b))
      .map((file) => {
        const sections = sectionsOf(folder.read(file), DIRECTION);
        const parts = sections.filter(({ marker }) => marker?.[1]?.toLowerCase() === 'up');
        if (parts.length > 0) return { path: folder.pathOf(file), parts };
        if (sections.length > 1)
          folder.refuse(
            file,
            'it has "-- Down Migration" and no "-- Up Migration", so node-pg-migrate would run its undo too.',
          );
        return whole(folder, file);
      }),
  leaves: (file) => (file.includes('/') ? 'unseen' : undefined),
};
