import type { Plugin } from 'vitest/config';
import type { Vitest } from 'vitest/node';
import { failLostTests, NX_VIEW, type Sorting } from './audit.js';
import { collectCoverage } from './coverage/collect.js';
import { noteInUse } from './dropped.js';
import { failEmptyRun } from './empty-run.js';
import { patternsOf, type Tier } from './file-names.js';
import { failUndeclared } from './undeclared.js';

export const PLUGIN_NAME = 'kit:tiers';

const configured = new WeakSet<Vitest>();
const audited = new WeakMap<Vitest, Set<string>>();

/** Holds a tier to its own files, and adds what belongs to a whole run. For that, the first tier to load acts. */
export function tierPlugin(tier: Tier, own: Sorting, ownSources: string[] = []): Plugin {
  const ownPatterns = patternsOf(tier, own.includes);
  let inherited: string[] = [];
  return {
    name: PLUGIN_NAME,
    api: own,
    enforce: 'pre',
    config({ test }) {
      noteInUse();
      if (test === undefined) return;
      // vitest adds the `include` and `includeSource` beside `projects` to every tier. Only `unit` keeps them.
      inherited = (test.include ?? []).filter((glob) => !ownPatterns.include.includes(glob));
      if (tier === 'unit') return;
      test.include = ownPatterns.include;
      test.includeSource = ownSources;
    },
    configureVitest({ vitest, project }) {
      if (!configured.has(vitest)) {
        configured.add(vitest);
        const isNxTarget = NX_VIEW in process.env;
        vitest.config.reporters.push(failEmptyRun(vitest, isNxTarget));
        if (isNxTarget) vitest.config.reporters.push(failUndeclared(vitest));
        collectCoverage(vitest);
      }
      const { root, dir = root, exclude } = project.config;
      const folders = audited.get(vitest) ?? new Set();
      if (folders.has(dir)) return;
      audited.set(vitest, folders.add(dir));
      const sorting = {
        includes: { ...own.includes, unit: [...(own.includes.unit ?? []), ...inherited] },
        excludes: [
          ...own.excludes,
          ...exclude.filter((glob) => !ownPatterns.exclude.includes(glob)),
        ],
      };
      vitest.config.reporters.push(failLostTests(vitest, dir, sorting));
    },
  };
}
