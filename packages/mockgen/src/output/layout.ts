import { basename, dirname, join, posix, resolve } from 'node:path';
import { byText, messageOf, refuse } from '@kit/core';
import { cached } from '../cached.js';
import type { Variables } from '../config/keys.js';
import { evaluate } from '../expand/evaluate.js';
import type { Environment } from '../expand/functions.js';
import type { NamedMock } from '../model/build.js';
import { isIdentifier, RESERVED } from '../syntax.js';
import { isInstalled, isPath, isWithin, relativePath, slashed } from '../paths.js';
import { TYPESCRIPT } from '../source/files.js';
import { fileOf, type Selection } from '../source/select.js';

export const OUTPUT = /\.([cm]?[jt]s|[jt]sx)$/;

export interface PlacedMock extends NamedMock {
  file: string;
}

interface Surroundings {
  /** The config's folder. */
  folder: string;
  cwd: string;
  env: Environment;
}

function variablesOf({ type, source }: Selection, folder: string): Variables {
  const [declared, entry] = [fileOf(type), type.module.source];
  // A mock never lands in someone else's package just because the type is declared there.
  const isOwn = isWithin(folder, declared) && !isInstalled(relativePath(dirname(folder), declared));
  const home = isOwn ? declared : isPath(entry) && !isInstalled(entry) ? entry : undefined;
  const dir = home === undefined ? folder : dirname(home);
  const path = source.isFolder ? dirname(entry) : entry.replace(TYPESCRIPT, '');
  const name = entry.replace(':', '/');
  return {
    ConfigDir: slashed(folder),
    InterfaceDir: slashed(dir),
    InterfaceDirRelative: relativePath(folder, dir),
    InterfaceFile: slashed(home ?? declared),
    InterfaceName: type.within ? type.name.replaceAll('.', '') : type.name,
    PackageName: isPath(entry) ? basename(path) : posix.basename(name),
    PackagePath: isPath(entry) ? relativePath(folder, path) : name,
  };
}

/** Gives a mock its name and its file. */
function place(mock: Selection, { folder, env }: Surroundings): PlacedMock {
  const { settings } = mock;
  const variables: Record<string, string> = variablesOf(mock, folder);
  const fail = (key: 'dir' | 'filename' | 'mockname', problem: string): never => {
    const { where } = settings[key];
    return refuse(
      where === 'default' ? mock.where : where,
      `${key}, for ${mock.type.name}: ${problem}`,
    );
  };
  const expand = (key: 'dir' | 'filename' | 'mockname'): string => {
    let text: string;
    try {
      text = evaluate(settings[key].value, variables, env);
    } catch (error) {
      return fail(key, messageOf(error));
    }
    if (/^\s|\s$|\p{Cc}/u.test(text))
      fail(key, `${JSON.stringify(text)} has a stray space or control character.`);
    return text.replaceAll('\\', '/');
  };

  const mockName = (variables['MockName'] = expand('mockname'));
  if (!isIdentifier(mockName) || RESERVED.has(mockName))
    fail('mockname', `"${mockName}" cannot be the name of a function.`);
  const filename = expand('filename');
  const isCustom = isPath(settings.template.value);
  if (!OUTPUT.test(filename) || !(isCustom || /(?<!\.d)\.([cm]?ts|tsx)$/.test(filename))) {
    fail('filename', `"${filename}" must end in .ts, .mts, .cts or .tsx, and not in .d.ts.`);
  }
  const file = join(resolve(settings.dir.base, expand('dir')), filename);
  if (/(^|\/)(node_modules|\.git)\//.test(relativePath(folder, file))) {
    fail('dir', 'mocks cannot be kept in node_modules or .git. Choose a folder of the project.');
  }
  return { ...mock, mockName, file };
}

function checkTogether(mocks: PlacedMock[], cwd: string): void {
  const first = mocks[0]!;
  const file = relativePath(cwd, first.file);
  const names = new Map<string, PlacedMock>();
  const describe = ({ type, where }: PlacedMock): string =>
    `${type.name} of ${relativePath(cwd, fileOf(type))} (${where})`;
  for (const mock of mocks) {
    if (mock.file !== first.file) {
      refuse(
        mock.where,
        `${relativePath(cwd, mock.file)} and ${file} differ only in case, and are one file on macOS and Windows. Change dir or filename.`,
      );
    }
    for (const key of ['template', 'boilerplate-file'] as const) {
      if (mock.settings[key].value === first.settings[key].value) continue;
      refuse(
        mock.where,
        `${file} is shared with ${describe(first)}, which has another ${key}. Give both the same, or change filename.`,
      );
    }
    const other = cached(names, mock.mockName, () => mock);
    if (other === mock) continue;
    let free = 2;
    while (mocks.some(({ mockName }) => mockName === `${mock.mockName}${free}`)) free++;
    refuse(
      mock.where,
      `two mocks in ${file} are named ${mock.mockName}: ${describe(other)} and ${describe(mock)}. ` +
        `Give one another filename or mockname, such as "${mock.mockName}${free}".`,
    );
  }
}

/** The mocks of each output file, in an order that the order of the config does not change. */
export function layOut(selections: Selection[], surroundings: Surroundings): PlacedMock[][] {
  const files = new Map<string, PlacedMock[]>();
  for (const selection of selections) {
    const mock = place(selection, surroundings);
    cached(files, mock.file.toLowerCase(), () => []).push(mock);
  }
  for (const mocks of files.values()) {
    checkTogether(mocks, surroundings.cwd);
    mocks.sort((a, b) => byText(a.mockName, b.mockName));
  }
  return [...files.values()].sort((a, b) => byText(a[0]!.file, b[0]!.file));
}
