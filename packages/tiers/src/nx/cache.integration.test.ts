import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NX_WORKSPACE, workspace } from '../../test/workspace.js';

const BOTH = ['integration', 'unit'];

test(
  'the cache reruns a tier when its result could change, and only then',
  { timeout: 600_000 },
  async (t) => {
    const { root, write, run } = workspace(t, {
      ...NX_WORKSPACE,
      'nx.json': { ...NX_WORKSPACE['nx.json'], namedInputs: { sharedGlobals: [{ env: 'TZ' }] } },
      'db/package.json': { name: 'scripts' },
      // Stands in for vitest: what matters here is whether Nx runs the command.
      'bin/vitest': '#!/bin/sh\necho $3 >> ../../runs.log\n',
      'other-node.log': "Object.defineProperty(process, 'version', { value: 'v20.99.0' })",
      'projects/app/package.json': {
        name: 'app',
        dependencies: { lib: '*' },
        nx: { namedInputs: { default: ['{projectRoot}/**/*', { env: 'REGION' }] } },
      },
      'projects/app/vitest.config.ts': '',
      'projects/app/a.test.ts': '',
      'projects/app/a.integration.test.ts': '',
      'projects/lib/package.json': { name: 'lib', version: '1.0.0', dependencies: { deep: '*' } },
      'projects/deep/package.json': { name: 'deep', version: '1.0.0' },
      'projects/other/package.json': { name: 'other' },
    });
    chmodSync(join(root, 'bin/vitest'), 0o755);
    async function reruns(files: string[], env = {}) {
      for (const file of files) write(file, 'changed');
      writeFileSync(join(root, 'runs.log'), '');
      const { code, output } = await run(
        'nx',
        ['run-many', '-t', 'test:unit', 'test:integration'],
        env,
      );
      expect(code, output).toBe(0);
      return readFileSync(join(root, 'runs.log'), 'utf8').split('\n').filter(Boolean).sort();
    }

    expect(await reruns([])).toEqual(BOTH);
    for (const file of [
      ...[
        'projects/app/src/a.ts',
        'projects/deep/src/a.ts',
        'projects/app/migrations/1.sql',
        'projects/app/test/setup.ts',
      ],
      ...[
        'projects/app/testdata/a.test.ts',
        'projects/app/testdata/notes.md',
        'test/setup.ts',
        'testdata/a.bin',
        'expected.txt',
        '.env',
        'projects/app/.env.local',
      ],
      ...['docs/openapi.yaml', 'db/1.sql', 'fixtures/[id].json', '[id] (1).json', '.swcrc'],
    ]) {
      expect(await reruns([file]), file).toEqual(BOTH);
    }
    expect(await reruns(['projects/app/a.test.ts'])).toEqual(['unit']);
    expect(await reruns(['projects/app/a.integration.test.ts'])).toEqual(['integration']);
    expect(await reruns([], { KIT_ANYTHING: '1' })).toEqual(BOTH);
    expect(await reruns([], { TZ: 'Asia/Tokyo' })).toEqual(BOTH);
    expect(await reruns([], { REGION: 'north' })).toEqual(BOTH);
    expect(await reruns([], { CI: 'true' })).toEqual(BOTH);
    expect(await reruns([], { NODE_OPTIONS: `--require ${join(root, 'other-node.log')}` })).toEqual(
      BOTH,
    );
    expect(await reruns([], { KIT_FUZZ_TIME: '1s' })).toEqual(BOTH);
    expect(await reruns([], { KIT_FUZZ_TIME: '1s' })).toEqual(BOTH);

    const unrelated = [
      'README.md',
      'docs/guide.md',
      'Makefile',
      'eslint.config.js',
      '.github/workflows/a.yml',
      'projects/app/README.md',
      'projects/lib/a.test.ts',
      'projects/lib/README.md',
      'projects/other/a.ts',
    ];
    expect(await reruns(unrelated, { UNRELATED: '1' })).toEqual([]);
  },
);
