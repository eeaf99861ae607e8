import { byBytes, type Folder } from './folder.js';
import { hasSql, sectionsOf, type Part, type Script } from './script.js';

/** How one tool lays out and runs its migrations. */
export interface Layout {
  name: string;
  /** Whether a file sees the SET commands of the one before it. */
  sharesSession: boolean;
  /** Whether the tool puts a file in a transaction even if the file cannot run in one. */
  alwaysWraps?: boolean;
  recognises(folder: Folder): boolean;
  /** What the tool would run on an empty database, in order. */
  plan(folder: Folder): Script[] | Promise<Script[]>;
  /**
   * What the tool does with a file that looks like a migration and is not in the plan. An `unseen`
   * one is named in the summary, an `undo` or `spent` one is not. With no answer, Kit refuses it.
   */
  leaves(file: string, folder: Folder): 'undo' | 'spent' | 'unseen' | undefined;
}

export const IS_SQL = /\.(sql|pgsql|psql|ddl)(\.gz)?$/i;

/** For the tools that read one folder and only SQL. A numbered program may belong to another tool. */
export function unseenSql(file: string): 'unseen' | undefined {
  return IS_SQL.test(file) || file.includes('/') ? 'unseen' : undefined;
}

export function whole(folder: Folder, file: string, isBare = false): Script {
  return { path: folder.pathOf(file), isBare };
}

export function compareVersions(
  left: readonly bigint[],
  right: readonly bigint[],
  missing = 0n,
): number {
  for (let at = 0; at < Math.max(left.length, right.length); at++) {
    const difference = (left[at] ?? missing) - (right[at] ?? missing);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}

/** Sorts files, and refuses two that the tool would take for one version. */
export function inOrder(
  folder: Folder,
  files: readonly string[],
  compare: (a: string, b: string) => number,
): string[] {
  const sorted = files.toSorted((a, b) => compare(a, b) || byBytes(a, b));
  const twin = sorted.findIndex((file, at) => at > 0 && compare(sorted[at - 1]!, file) === 0);
  if (twin !== -1)
    folder.refuse(
      sorted[twin]!,
      `it has the same version as ${sorted[twin - 1]}, which its tool does not allow.`,
    );
  return sorted;
}

export function byLeadingNumber(a: string, b: string): number {
  const numberOf = (file: string): bigint[] => [BigInt(/^\d+/.exec(file)?.[0] ?? 0)];
  return compareVersions(numberOf(a), numberOf(b));
}

/** Whether there are such files, and each has the mark. */
export function allHave(folder: Folder, name: RegExp, mark: RegExp): boolean {
  const files = folder.top.filter((file) => name.test(file));
  return files.length > 0 && files.every((file) => folder.has(file, mark));
}

/** The sections whose marker says `up` in its first group. SQL before the first marker is in neither direction. */
export function upSections(folder: Folder, file: string, marker: RegExp): Part[] {
  const [preamble, ...sections] = sectionsOf(folder.read(file), marker);
  if (hasSql(preamble!))
    folder.refuse(file, 'it has SQL before its first "up" marker, which its tool would not run.');
  return sections.filter((section) => section.marker?.[1]?.toLowerCase() === 'up');
}
