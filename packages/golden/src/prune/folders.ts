import { existsSync, readdirSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { GOLDEN_NAME } from '../files.js';

/** The golden files of one test file, which may have been deleted. */
export interface GoldenFolder {
  path: string;
  testFile: string;
  isOrphan: boolean;
  files: string[];
  /** The outermost folder above the test file that has a vitest config. */
  project: string | undefined;
}

const SCRIPT = /\.[cm]?[jt]sx?$/;
const TEST_FILE = /\.(test|spec)\.[cm]?[jt]sx?$/;
const CONFIG = /^vite(st)?\.config\.[cm]?[jt]s$/;

function entriesOf(folder: string): Dirent[] {
  return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
}

function inTestdata(parent: string, project: string | undefined): GoldenFolder[] {
  return entriesOf(join(parent, 'testdata')).flatMap((entry) => {
    if (!entry.isDirectory() || !SCRIPT.test(entry.name)) return [];
    const [path, testFile] = [join(parent, 'testdata', entry.name), join(parent, entry.name)];
    const isOrphan = !existsSync(testFile);
    // A folder such as testdata/chart.js may never have had a test file.
    if (isOrphan && !TEST_FILE.test(entry.name)) return [];
    const files = entriesOf(path)
      .filter((file) => file.isFile() && GOLDEN_NAME.test(file.name))
      .map(({ name }) => name);
    return files.length === 0 ? [] : [{ path, testFile, isOrphan, files, project }];
  });
}

/** Follows no link, and enters no fixture: projects inside `testdata` are data. */
export function findGoldenFolders(folder: string, outer?: string): GoldenFolder[] {
  const entries = entriesOf(folder);
  const project = outer ?? (entries.some(({ name }) => CONFIG.test(name)) ? folder : undefined);
  return entries.flatMap((entry) => {
    if (!entry.isDirectory() || /^(\.|node_modules$|dist$)/.test(entry.name)) return [];
    return entry.name === 'testdata'
      ? inTestdata(folder, project)
      : findGoldenFolders(join(folder, entry.name), project);
  });
}
