import type { Plugin } from 'vitest/config';
import type { Vitest } from 'vitest/node';
import { collectCoverage } from './coverage/collect.js';
import { failEmptyRun } from './empty-run.js';

const configured = new WeakSet<Vitest>();

/** Adds what belongs to a whole run. Every tier carries it, and the first to load acts. */
export function runPlugin(): Plugin {
  return {
    name: 'kit:tiers',
    configureVitest({ vitest }) {
      if (configured.has(vitest)) return;
      configured.add(vitest);
      vitest.config.reporters.push(failEmptyRun(vitest));
      collectCoverage(vitest);
    },
  };
}
