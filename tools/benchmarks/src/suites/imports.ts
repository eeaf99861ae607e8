import { execFileSync } from 'node:child_process';
import { duration, interleave } from '../measure.js';
import { withKitInstalled } from '../run/installed.js';
import type { Row, Suite } from '../suite.js';

/** What a test file imports, and what it would import without Kit. */
const PEERS = {
  '@kit/db': 'pg',
  '@kit/db/vitest': 'pg',
  '@kit/containers': 'testcontainers',
  '@kit/mock': 'strong-mock',
  '@kit/mock/generated': 'strong-mock',
  '@kit/mockgen': 'typescript',
  '@kit/fakes': 'pg-mem',
  '@kit/http': 'supertest',
  '@kit/contract': '@pact-foundation/pact',
  '@kit/golden': 'diff',
  '@kit/fuzz': 'fast-check',
  '@kit/load': 'autocannon',
  '@kit/bench': 'tinybench',
  '@kit/flaky/quarantine': 'zod',
  '@kit/tiers': 'vitest/config',
  '@kit/core/suite': 'node:test',
};

/** A set-up file ends by adding a hook, for which there is no runner here. */
const SCRIPT = `await import('vitest'); const start = performance.now();
  const { match } = await import(process.argv[1]).catch((error) => /failed to find the runner/.test(error) ? {} : Promise.reject(error));
  match?.integer(); console.log(performance.now() - start);`;

export default {
  title: 'Importing a package',
  method: `
vitest loads a file's imports anew for each test file. This is the time of one import, in a new process
that has loaded vitest, beside a library that the package uses or replaces. Median of 7. The figure of
\`@kit/contract\` includes its first matcher, which loads Pact. \`@kit/containers\` and \`@kit/load\` load their
library later, when a container or a load test starts, so then you pay both figures. So does a config with \`@kit/tiers\`.
Only the command of \`@kit/mockgen\` loads TypeScript.`,
  async run() {
    using installed = withKitInstalled();
    const time = (name: string) => async (): Promise<number> =>
      Number(
        execFileSync(process.execPath, ['--input-type=module', '-e', SCRIPT, name], {
          cwd: installed.folder,
          encoding: 'utf8',
        }),
      );
    const rows: Row[] = [];
    for (const [own, peer] of Object.entries(PEERS)) {
      const ms = await interleave(7, { own: time(own), peer: time(peer) });
      rows.push({
        what: `\`${own}\``,
        kit: duration(ms.own),
        peer: `${peer}: ${duration(ms.peer)}`,
        ratio: ms.own / ms.peer,
      });
    }
    return rows;
  },
} satisfies Suite;
