import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { workspace } from '../../test/workspace.js';
import { main } from './cli.js';

const CONFIG =
  "import { tiers } from '@kit/tiers'; export default { test: { projects: tiers() } };";
const calling = (name: string) =>
  `import { test } from 'vitest'; import { ${name} } from './two.js'; test('calls', ${name});`;
const TWO =
  'export function first() {\n  return 1;\n}\nexport function second() {\n  return 2;\n}\n';

test(
  'merges tiers and projects, and counts a file that no test imports',
  { timeout: 180_000 },
  async (t) => {
    const { root, run } = workspace(t, {
      ...{
        'a/vitest.config.mjs': CONFIG,
        'a/two.js': TWO,
        'a/x.test.js': calling('first'),
        'a/x.e2e.test.js': calling('second'),
      },
      ...{
        'b/vitest.config.mjs': CONFIG,
        'b/two.js': TWO,
        'b/x.test.js': calling('first'),
        'b/forgotten.js': 'console.log(1);\n',
      },
    });
    const dir = join(root, 'coverage');
    const printed = vi.spyOn(console, 'log').mockImplementation(() => {});
    expect(() => main(['check', '--dir', dir])).toThrow('There is no coverage');

    for (const [project, tier] of [
      ['a', 'unit'],
      ['a', 'e2e'],
      ['b', 'unit'],
    ] as const) {
      const { code, output } = await run('vitest', ['run', '--root', project, '--project', tier], {
        KIT_COVERAGE: join(dir, 'parts'),
      });
      expect(code, output).toBe(0);
    }

    expect(main(['check', '--dir', dir, '--lines', '60'])).toBe(0);
    expect(main(['check', '--dir', dir, '--lines', '60.1'])).toBe(1);
    expect(printed).toHaveBeenLastCalledWith(
      '60% of lines are covered (3 of 5), which is under the threshold of 60.1%.',
    );
    expect(main(['report', '--dir', dir])).toBe(0);
    expect(readFileSync(join(dir, 'lcov.info'), 'utf8').match(/^SF:/gm)).toHaveLength(3);
    expect(readFileSync(join(dir, 'b/index.html'), 'utf8')).toContain('forgotten.js');

    expect(() => main(['check', '--dir', dir, '--lines', 'most'])).toThrow('Give a percentage');
    mkdirSync(join(dir, 'parts/crashed'));
    expect(() => main(['check', '--dir', dir])).toThrow('a test run failed or crashed');
  },
);
