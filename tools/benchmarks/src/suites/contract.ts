import { INTERACTIONS, providerProject } from '../contract/project.js';
import { duration, interleave } from '../measure.js';
import type { Suite } from '../suite.js';

export default {
  title: 'Contracts',
  method:
    'Both verify the same pact inside vitest, with one state for each interaction. ' +
    "Kit's time includes loading Pact in a process of its own, and a new provider for each interaction; " +
    'the plain run has Pact loaded already, and one provider. Median of 5 runs.',
  async run() {
    const project = providerProject();
    const contenders = { kit: () => project.time('kit'), peer: () => project.time('peer') };
    const { kit, peer } = await interleave(5, contenders).finally(() => project.remove());
    return [
      {
        what: `Verifying ${INTERACTIONS} interactions`,
        kit: duration(kit),
        peer: `one run of Pact's \`Verifier\` ${duration(peer)}`,
        ratio: kit / peer,
      },
    ];
  },
} satisfies Suite;
