import { readdirSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { readText } from '@kit/core';

export interface SqlFile {
  /** Its path as errors show it. */
  name: string;
  sql: string;
}

const SIZE_LIMIT = 64 * 2 ** 20;
const IS_SQL = /\.sql$/i;
const NUMBERED_SCRIPT = /^v?\d.*\.[cm]?[jt]s$/i;
const NESTED = /^(migration|up)\.sql$/i;
const DOWN_FILE = /(^|\.)(down|undo|rollback)\.|^U\d[\d._]*__/i;
/** The section markers of dbmate, goose, sql-migrate and node-pg-migrate. */
const SECTION =
  /^\s*--\s*(?:(?:migrate:|\+goose\s+|\+migrate\s+)(up|down)\b|(up|down) migration\s*$)/i;
/** pg_dump wraps its output in these psql commands. */
const DUMP_GUARD = /^\\(un)?restrict \w+\s*$/;

function versionOf(name: string): bigint[] {
  return /^v?(\d+(?:[._-]\d+)*)/i.exec(name)?.[1]?.split(/\D/).map(BigInt) ?? [];
}

/** Numbered names first, by their numbers, so 2 comes before 10. The rest by name, in any locale. */
export function byVersion(a: string, b: string): number {
  const [left, right] = [versionOf(a), versionOf(b)];
  if (left.length === 0 || right.length === 0) {
    if (left.length !== right.length) return right.length - left.length;
  }
  for (let at = 0; at < Math.max(left.length, right.length); at++) {
    const difference = (left[at] ?? -1n) - (right[at] ?? -1n);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  const padded = (name: string): string =>
    name.replace(/\d+/g, (digits) => digits.padStart(30, '0'));
  return Buffer.compare(Buffer.from(`${padded(a)}\0${a}`), Buffer.from(`${padded(b)}\0${b}`));
}

/** Blanks the lines that are not to be run, so that the others keep their numbers. */
export function upwardPart(sql: string): string {
  let isDown = false;
  const lines = sql.split(sql.includes('\n') ? '\n' : '\r').map((line) => {
    const [, marker, heading] = SECTION.exec(line) ?? [];
    const direction = (marker ?? heading)?.toLowerCase();
    if (direction !== undefined) isDown = direction === 'down';
    return isDown || DUMP_GUARD.test(line) ? '' : line;
  });
  return lines.join('\n');
}

function isDown(name: string, siblings: readonly string[]): boolean {
  // 3_mark_down.sql is a down migration only beside 3_mark_up.sql.
  const twin = name.replace(/(?<=[_-])down(?=\.sql$)/i, 'up');
  return DOWN_FILE.test(name) || (twin !== name && siblings.includes(twin));
}

function upwardNames(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  return names.filter((name) => !IS_SQL.test(name) || !isDown(name, names)).sort(byVersion);
}

function pathsIn(folder: string): string[] {
  return upwardNames(folder).flatMap((name) => {
    const path = join(folder, name);
    if (NUMBERED_SCRIPT.test(name)) {
      throw new Error(
        `${path} looks like a migration, but Kit runs only SQL. Give setupPostgres() a function that runs your migration tool.`,
      );
    }
    if (!statSync(path).isDirectory()) return IS_SQL.test(name) ? [path] : [];
    const inner = upwardNames(path).filter((each) => IS_SQL.test(each));
    const stray = inner.find((each) => !NESTED.test(each));
    if (stray !== undefined && !/^(down|undo|rollback)s?$/i.test(name)) {
      throw new Error(
        `Kit cannot tell whether to run ${join(path, stray)}: in a subfolder it runs only ` +
          'migration.sql or up.sql. Rename the file, or move it.',
      );
    }
    return stray === undefined ? inner.map((each) => join(path, each)) : [];
  });
}

/** Reads one .sql file, or a folder of them in the order to run them. `option` is for errors. */
export function readSqlFiles(path: string, root: string, option: string): SqlFile[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined)
    throw new Error(`${path} does not exist. Correct "${option}" in setupPostgres().`);
  const paths = stats.isDirectory() ? pathsIn(path) : [path];
  if (paths.length === 0)
    throw new Error(`${path} holds no .sql file to run. Correct "${option}" in setupPostgres().`);
  return paths.map((each) => {
    const name = relative(root, each).replaceAll('\\', '/') || basename(each);
    if (statSync(each).size > SIZE_LIMIT) {
      throw new Error(
        `${name} is larger than ${SIZE_LIMIT / 2 ** 20} MiB. Split it, or give "${option}" a function.`,
      );
    }
    return { name, sql: upwardPart(readText(each, name)) };
  });
}
