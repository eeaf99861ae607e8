import { existsSync } from 'node:fs';
import { basename } from 'node:path/posix';
import { archiveError, readStart, refuseArchive } from './bytes.js';
import { Folder } from './folder.js';
import { IS_SQL, type Layout } from './layout.js';
import { atlas } from './layouts/atlas.js';
import { dbmate } from './layouts/dbmate.js';
import { diesel } from './layouts/diesel.js';
import { drizzle } from './layouts/drizzle.js';
import { flyway } from './layouts/flyway.js';
import { golangMigrate } from './layouts/golang-migrate.js';
import { goose } from './layouts/goose.js';
import { hasura } from './layouts/hasura.js';
import { liquibase } from './layouts/liquibase.js';
import { nodePgMigrate } from './layouts/node-pg-migrate.js';
import { plain } from './layouts/plain.js';
import { prisma } from './layouts/prisma.js';
import { sqlx } from './layouts/sqlx.js';
import { supabase } from './layouts/supabase.js';
import { tern } from './layouts/tern.js';
import { USE_A_COMMAND, type Script } from './script.js';

/** The first that recognises a folder reads it, so the surest marks come first. Atlas also writes for other tools. */
const LAYOUTS = [
  ...[drizzle, prisma, liquibase, supabase, goose, dbmate, tern, flyway],
  ...[hasura, diesel, nodePgMigrate, sqlx, golangMigrate, atlas],
];

const NUMBERED = /^([vVU]?\d|R__|(before|after)(Each)?Migrate)/;
const NEVER_RUN =
  /\.(md|txt|rst|json|csv|tsv|toml|conf|sum|lock|map|snap|png|svg|pdf|log|bak|orig|d\.[cm]?ts)$|~$/i;
const A_STEP = /^(up|down|migration|migrate|index)\.\w+$/i;

export interface SqlSource {
  folder: Folder;
  layout: Layout;
  scripts: Script[];
  /** Files that look like migrations, and that the tool does not see. */
  unseen: string[];
}

function looksLikeMigration(file: string): boolean {
  const name = basename(file);
  if (NEVER_RUN.test(name)) return false;
  return (
    IS_SQL.test(name) ||
    /\.sql\./i.test(name) ||
    NUMBERED.test(name) ||
    (NUMBERED.test(file) && A_STEP.test(name))
  );
}

function unaccounted(file: string, layout: Layout): string {
  if (!IS_SQL.test(file)) return 'it looks like a migration, but Kit runs only SQL.';
  return layout === plain
    ? 'Kit cannot tell whether to run it: in a subfolder it runs only migration.sql or up.sql. Name each folder, as a list, or move the file.'
    : `it does not fit the layout of ${layout.name}, which the other files have.`;
}

/** Reads a file or a folder by the rules of its tool, and accounts for every file that looks like a migration. */
export async function readSource(path: string, root: string, option: string): Promise<SqlSource> {
  if (!existsSync(path)) throw new Error(`${path} does not exist. Correct the option "${option}".`);
  const folder = new Folder(path, root);
  if (folder.top.includes('toc.dat')) throw archiveError(folder.nameOf(''), 'directory');
  for (const file of folder.top)
    refuseArchive(readStart(folder.pathOf(file), 8), folder.nameOf(file));

  const layout = LAYOUTS.find((each) => each.recognises(folder)) ?? plain;
  const scripts = await layout.plan(folder);
  const planned = new Set(scripts.map((script) => script.path));
  const unseen = folder.files.filter((file) => {
    if (planned.has(folder.pathOf(file)) || !looksLikeMigration(file)) return false;
    return (
      (layout.leaves(file, folder) ?? folder.refuse(file, unaccounted(file, layout))) === 'unseen'
    );
  });
  if (scripts.length === 0)
    throw new Error(
      `${path} holds no .sql file to run. Correct the option "${option}".\n${USE_A_COMMAND}`,
    );
  return { folder, layout, scripts, unseen };
}
