import { escapeRegExp } from '@kit/core';
import type { Folder } from '../folder.js';
import { unseenSql, type Layout } from '../layout.js';
import { sectionsOf, type Part, type Script } from '../script.js';

const SUM = 'atlas.sum';
const MEMBER = /^-- (\S+) --[ \t]*$/gm;

/** A directive counts only among the comments that open a file. */
function directive(text: string, name: string): string | undefined {
  const opening = /^(?:\s*--.*)*/.exec(text)?.[0] ?? '';
  return new RegExp(`^--\\s*atlas:${name}\\b(.*)$`, 'm').exec(opening)?.[1]?.trim();
}

function migrationIn(folder: Folder, file: string): Part {
  const part = folder.read(file);
  if (directive(part.text, 'txtar') === undefined) return part;
  const member = sectionsOf(part, MEMBER).find(({ marker }) => marker?.[1] === 'migration.sql');
  return member ?? folder.refuse(file, 'this archive has no "-- migration.sql --" section.');
}

function scriptOf(folder: Folder, file: string): Script {
  const part = migrationIn(folder, file);
  const delimiter = directive(part.text, 'delimiter')?.replaceAll('\\n', '\n');
  return {
    path: folder.pathOf(file),
    // Blank lines as the delimiter only let a statement hold semicolons, which Kit's splitting allows anyway.
    parts: delimiter?.trim()
      ? sectionsOf(part, new RegExp(`^--\\s*atlas:delimiter.*|${escapeRegExp(delimiter)}`, 'gm'))
      : [part],
    isBare: directive(part.text, 'txmode') === 'none',
  };
}

/** Files in the order of their names as text, from the last checkpoint on. atlas.sum must list them. */
export const atlas: Layout = {
  name: 'Atlas',
  sharesSession: true,
  alwaysWraps: true,
  recognises: (folder) =>
    folder.has(SUM) ||
    folder.top.some((file) =>
      folder.has(file, /^--\s*atlas:(txtar|checkpoint|delimiter|txmode)\b/m),
    ),
  plan(folder) {
    const files = folder.top.filter((file) => file.endsWith('.sql'));
    if (folder.has(SUM)) {
      const listed = folder.read(SUM).text.match(/^.+\.sql(?= h1:)/gm) ?? [];
      const odd = [...files, ...listed].find(
        (file) => files.includes(file) !== listed.includes(file as never),
      );
      if (odd !== undefined)
        folder.refuse(
          odd,
          `${SUM} and the folder disagree about it, so Atlas would stop. Run: atlas migrate hash`,
        );
    }
    const checkpoint = files.findLastIndex(
      (file) => directive(folder.head(file) ?? '', 'checkpoint') !== undefined,
    );
    return files.slice(Math.max(checkpoint, 0)).map((file) => scriptOf(folder, file));
  },
  leaves: (file) => (/^[^/]+\.sql$/.test(file) ? 'spent' : unseenSql(file)),
};
