import { createRequire } from 'node:module';
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { inspect } from 'node:util';
import { checkOptions, escapeRegExp, messageOf } from '@kit/core';
import type { Plugin } from 'vitest/config';
import { exploringTime } from '../engine/settings.js';
import { INSTALL, isKit } from '../values/kit-files.js';
import { instrument } from './instrument.js';
import { quote } from './syntax.js';

export interface GuidedOptions {
  /** Packages in `node_modules` to learn from too, such as `'zod'`. They must be ES modules. */
  include?: readonly string[];
}

const PACKAGE_NAME = /^(@[\w.-]+\/)?\w[\w.-]*$/;
const SCRIPT = /^[^\0]*\.[cm]?[jt]sx?$/;

function checkInclude(include: unknown): void {
  const isName = (name: unknown): boolean => typeof name === 'string' && PACKAGE_NAME.test(name);
  if (Array.isArray(include) && include.every(isName)) return;
  throw new TypeError(
    `guided() takes a list of package names as include, such as ['zod'], but got ${inspect(include)}.`,
  );
}

function isInstalled(name: string, root: string): boolean {
  const folders = createRequire(join(root, 'index.js')).resolve.paths(name) ?? [];
  return folders.some((folder) => existsSync(join(folder, name)));
}

/**
 * Lets exploring learn from the code under test: which branches an input took, and what it was
 * compared with. It changes nothing unless `KIT_FUZZ_TIME` is set.
 *
 * @example
 * export default defineConfig({ plugins: [guided({ include: ['zod'] })] });
 */
export function guided(options: GuidedOptions = {}): Plugin {
  checkOptions('guided', options, ['include']);
  const { include = [] } = options;
  checkInclude(include);
  // vitest's cache of modules goes by the names of the plugins, so the two states have two.
  if (exploringTime() === 0) return { name: 'kit:fuzz:idle' };

  const libraries = include.map(
    (name) => new RegExp(`/node_modules/${escapeRegExp(name)}/(?!(.*/)?node_modules/)`),
  );
  const isWanted = (file: string): boolean =>
    file.includes('/node_modules/') ? libraries.some((each) => each.test(file)) : !isKit(file);
  let root = process.cwd();

  return {
    name: ['kit:fuzz', ...include].join(':'),
    enforce: 'post',
    // Node loads a library by itself, past every plugin, unless it is inlined.
    config: ({ ssr }) => (ssr?.noExternal === true ? {} : { ssr: { noExternal: libraries } }),
    configResolved(config) {
      root = config.root;
      for (const name of include.filter((each) => !isInstalled(each, root)))
        console.warn(`Kit: guided() is to include ${name}, which is not installed for ${root}.`);
    },
    transform: {
      // After TypeScript is compiled, mocks are hoisted, and Istanbul has counted.
      order: 'post',
      handler(code, id) {
        const file = id.split('?')[0]!;
        if (!SCRIPT.test(file) || !isWanted(file)) return undefined;
        const name = relative(root, file);
        try {
          const edited = instrument(code, this.parse(code), name);
          const start = code.startsWith('#!') ? code.indexOf('\n') + 1 : 0;
          edited.appendLeft(start, `import ${quote(INSTALL)};`);
          return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
        } catch (error) {
          console.warn(`Kit: exploring is blind to ${name}: ${messageOf(error)}`);
          return undefined;
        }
      },
    },
  };
}
