import { basename } from 'node:path/posix';
import { byBytes, type Folder } from '../folder.js';
import { compareVersions, inOrder, IS_SQL, type Layout } from '../layout.js';
import type { Script } from '../script.js';

const VERSIONED = /^([VB])(\d+(?:[._]\d+)*)(?:__.*)?\.sql$/;
const REPEATABLE = /^R__(.*)\.sql$/;
const UNDO = /^U\d+([._]\d+)*(__.*)?\.sql$/;
const CALLBACK =
  /^((?:before|after)(?:Each)?(?:Migrate|Undo|Clean|Info|Validate|Baseline|Repair|Connect|Repeatables|Versioned|CreateSchema)[A-Za-z]*|createSchema)(?:__(.*))?\.sql$/;
const PLACEHOLDER = /\$\{[^{}\s"']+\}/;

function partsOf(pattern: RegExp, file: string): string[] {
  return pattern.exec(basename(file))?.slice(1) ?? [];
}

function byVersion(a: string, b: string): number {
  const versionOf = (file: string): bigint[] =>
    partsOf(VERSIONED, file)[1]!.split(/[._]/).map(BigInt);
  return compareVersions(versionOf(a), versionOf(b));
}

function byDescription(pattern: RegExp): (a: string, b: string) => number {
  const descriptionOf = (file: string): string =>
    (partsOf(pattern, file).at(-1) ?? '').replaceAll('_', ' ');
  return (a, b) => byBytes(descriptionOf(a), descriptionOf(b));
}

/** A file may have settings of its own beside it, in `<file>.conf`. */
function settingOf(folder: Folder, file: string, name: string): string | undefined {
  return new RegExp(`^\\s*${name}\\s*=(.*)$`, 'm')
    .exec(folder.head(`${file}.conf`) ?? '')?.[1]
    ?.trim();
}

function shouldRun(folder: Folder, file: string): boolean {
  const runs = settingOf(folder, file, 'shouldExecute') ?? 'true';
  if (runs !== 'true' && runs !== 'false')
    folder.refuse(`${file}.conf`, `Kit cannot tell whether "${runs}" holds.`);
  return runs === 'true';
}

function scriptOf(folder: Folder, file: string): Script {
  const isOff = (name: string): boolean => settingOf(folder, file, name) === 'false';
  return {
    path: folder.pathOf(file),
    isBare: isOff('executeInTransaction'),
    placeholder: isOff('placeholderReplacement') ? undefined : PLACEHOLDER,
  };
}

function filesToRun(folder: Folder): string[] {
  const named = (pattern: RegExp, first?: string): string[] =>
    folder.files.filter((file) => {
      const [found] = partsOf(pattern, file);
      return found !== undefined && (first ?? found) === found && shouldRun(folder, file);
    });
  const on = (...events: string[]): string[] =>
    events.flatMap((event) => named(CALLBACK, event).sort(byDescription(CALLBACK)));
  const around = (file: string): string[] => [
    ...on('beforeEachMigrate'),
    file,
    ...on('afterEachMigrate'),
  ];
  const [perStatement] = on('beforeEachMigrateStatement', 'afterEachMigrateStatement');
  if (perStatement !== undefined)
    folder.refuse(perStatement, 'Kit does not run a callback around each statement.');

  // On an empty database, the last baseline stands in for every version up to its own.
  const baseline = inOrder(folder, named(VERSIONED, 'B'), byVersion).slice(-1);
  const versions = inOrder(folder, named(VERSIONED, 'V'), byVersion).filter((file) =>
    baseline.every((each) => byVersion(file, each) > 0),
  );
  const repeatables = inOrder(folder, named(REPEATABLE), byDescription(REPEATABLE));
  return [
    ...on('afterConnect', 'beforeValidate', 'afterValidate', 'beforeMigrate'),
    ...[...baseline, ...versions].flatMap(around),
    ...on('afterVersioned', ...(repeatables.length > 0 ? ['beforeRepeatables'] : [])),
    ...repeatables.flatMap(around),
    ...on('afterMigrateApplied', 'afterMigrate'),
  ];
}

/** `V<version>__<name>.sql` in any subfolder, by version; then `R__<name>.sql`; with the callbacks of `migrate`. */
export const flyway: Layout = {
  name: 'Flyway',
  sharesSession: false,
  recognises: ({ files }) =>
    files.some((file) => /^([VB]\d[\d._]*|R)__.*\.sql$/.test(basename(file))),
  plan: (folder) =>
    filesToRun(folder).map((file, at, files) => ({
      ...scriptOf(folder, file),
      // A migration and the callbacks around it share a session.
      keepsSession:
        partsOf(CALLBACK, file)[0] === 'beforeEachMigrate' ||
        partsOf(CALLBACK, files[at + 1] ?? '')[0] === 'afterEachMigrate',
    })),
  leaves(file) {
    const name = basename(file);
    if (UNDO.test(name)) return 'undo';
    if (CALLBACK.test(name) || VERSIONED.test(name) || REPEATABLE.test(name)) return 'spent';
    // Flyway runs programs too, and a file that begins with a number belongs to another tool.
    return IS_SQL.test(name) && !/^\d/.test(name) ? 'unseen' : undefined;
  },
};
