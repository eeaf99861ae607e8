import type { Config } from '../config/config.js';
import { keysAt, type Level, type Settings } from '../config/keys.js';
import type { PlacedMock } from '../output/layout.js';
import { relativePath } from '../paths.js';

function section(title: string, settings: Settings, level: Level): string {
  const lines = keysAt(level).map((key) => {
    const { written, where } = settings[key];
    return `${`  ${key}: ${JSON.stringify(written ?? null)}`.padEnd(56)} # ${where}\n`;
  });
  return `${title}\n${lines.join('')}`;
}

/** The merged settings of each level. It compiles nothing, so it works while the source is broken. */
export function showConfig({ settings, packages }: Config): string {
  const sections = packages.flatMap(({ source, settings, interfaces }) => [
    section(`package ${source}`, settings, 'package'),
    ...interfaces.flatMap(({ name, mocks }) =>
      mocks.map((mock) =>
        section(`${name} of ${source} (${mock.where})`, mock.settings, 'interface'),
      ),
    ),
  ]);
  return [section('top level', settings, 'top'), ...sections].join('\n');
}

export function showMocks(mocks: PlacedMock[], cwd: string): string {
  const sections = mocks.map(({ type, mockName, file, where, settings }) =>
    section(
      `${type.name} (${where}) gives ${mockName} in ${relativePath(cwd, file)}`,
      settings,
      'top',
    ),
  );
  return sections.join('\n');
}
