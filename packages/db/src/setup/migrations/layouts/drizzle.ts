import { messageOf } from '@kit/core';
import { byBytes, type Folder } from '../folder.js';
import { unseenSql, type Layout } from '../layout.js';
import { sectionsOf } from '../script.js';
import { supabase } from './supabase.js';

const JOURNAL = 'meta/_journal.json';
const BREAKPOINT = /--> statement-breakpoint/g;

/** From Drizzle 1.0 on there is no journal, and each migration is a folder. */
function inFolders({ files }: Folder): string[] {
  const names = files.flatMap((file) => /^([^/]+)\/migration\.sql$/.exec(file)?.[1] ?? []);
  return names.sort(byBytes).map((name) => `${name}/migration.sql`);
}

function inJournal(folder: Folder): string[] {
  let journal: { dialect?: unknown; entries?: unknown } | null;
  try {
    journal = JSON.parse(folder.read(JOURNAL).text) as typeof journal;
  } catch (error) {
    folder.refuse(JOURNAL, `${messageOf(error)}. Is there a merge conflict in it?`);
  }
  const { dialect = 'pg', entries } = journal ?? {};
  if (!Array.isArray(entries)) folder.refuse(JOURNAL, 'it has no list of "entries".');
  if (dialect !== 'pg' && dialect !== 'postgresql')
    folder.refuse(JOURNAL, `these migrations are for ${String(dialect)}, not for Postgres.`);
  return entries.map((entry: { tag?: string } | null) => {
    const file = `${entry?.tag}.sql`;
    if (!folder.files.includes(file))
      folder.refuse(JOURNAL, `it lists ${file}, which does not exist.`);
    return file;
  });
}

/** The journal decides what runs, and in which order. A breakpoint ends a statement. */
export const drizzle: Layout = {
  name: 'Drizzle',
  sharesSession: true,
  alwaysWraps: true,
  recognises: (folder) =>
    folder.has(JOURNAL) ||
    inFolders(folder).some(
      (file) =>
        folder.has(file.replace(/migration\.sql$/, 'snapshot.json')) ||
        folder.has(file, BREAKPOINT),
    ),
  plan: (folder) =>
    (folder.has(JOURNAL) ? inJournal(folder) : inFolders(folder)).map((file) => ({
      path: folder.pathOf(file),
      parts: sectionsOf(folder.read(file), BREAKPOINT),
    })),
  leaves(file, folder) {
    if (supabase.recognises(folder) && /^\d+_[^/]*\.sql$/.test(file))
      folder.refuse(file, 'Supabase would run it, and Drizzle would not: its journal lacks it.');
    return unseenSql(file);
  },
};
