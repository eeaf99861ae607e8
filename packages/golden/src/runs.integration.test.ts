import { expect, test } from 'vitest';
import { IMPORTS, project } from '../test/project.js';

const source = `${IMPORTS}
  let attempts = 0;
  test('retried', { retry: 1 }, async (t) => {
    await golden(t, process.env.VALUE ?? 'old');
    if (attempts++ === 0) throw new Error('once');
  });
  describe.concurrent('many', () => {
    test.for([1, 2])('case %d', (n, t) => golden(t, { n }));
  });`;
const files = { 'a.test.ts': source, 'b.test.ts': source };

test('vitest decides what is written: nothing in CI, new files locally, all with -u', (t) => {
  const { vitest, stored, read } = project(t, { 'a.test.ts': source });

  expect(vitest([], { CI: 'true' })).toEqual({
    status: 1,
    output: expect.stringMatching('is missing'),
  });
  expect(stored()).toEqual([]);
  expect(vitest(['--pool=threads']).status).toBe(0);
  expect(stored()).toHaveLength(3);

  const { status, output } = vitest([], { VALUE: 'new' });
  expect(status).toBe(1);
  const [, command] = /run: npx vitest run (.*)/.exec(output)!;
  expect(vitest(command!.split(' '), { VALUE: 'new', CI: 'true' }).status).toBe(0);
  expect(read('testdata/a.test.ts/retried.golden.txt')).toBe('new');
}, 120_000);

test('two shards write what one run writes', (t) => {
  const [whole, sharded] = [project(t, files), project(t, files)];
  whole.vitest([]);
  sharded.vitest(['--shard=1/2']);
  expect(sharded.stored()).toHaveLength(3);
  sharded.vitest(['--shard=2/2']);

  expect(sharded.stored()).toEqual(whole.stored());
  expect(sharded.stored().map(sharded.read)).toEqual(whole.stored().map(whole.read));
}, 120_000);
