import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../../test/project.js';

const header = `
  import { contract } from '@kit/contract';
  import { test } from 'vitest';
  const users = contract({ consumer: 'orders', provider: 'users' });
  const get = (path, description) => (t) =>
    users.http(t, { description, request: { method: 'GET', path }, response: { status: 204 } }, (url) => fetch(url + path));
`;
const file = (...names: string[]) => header + names.map((name) => `test('${name}', get('/${name}'));`).join('\n');

function consumer(t, files: Record<string, string>) {
  const config = `export default { test: { projects: [{ test: { name: 'contract', globalSetup: ['@kit/contract/setup'] } }] } };`;
  const { root, vitest } = project(t, { 'vitest.config.js': config, ...files });
  const text = () => readFileSync(join(root, 'pacts/orders-users.json'), 'utf8');
  return {
    root,
    vitest,
    text,
    write: (name, content) => writeFileSync(join(root, name), content),
    async pactAfter(args: string[] = [], expectedCode = 0) {
      const { code, output } = await vitest(args);
      expect(code, output).toBe(expectedCode);
      return JSON.parse(text()).interactions.map(({ description }) => description).join();
    },
  };
}

const slow = { timeout: 120_000 };

test('only a whole, passing run removes an interaction', slow, async (t) => {
  const { pactAfter, write, root } = consumer(t, { 'a.test.js': file('a', 'b'), 'c.test.js': file('c') });
  expect(await pactAfter()).toBe('a,b,c');

  write('a.test.js', file('a', 'renamed'));
  expect(await pactAfter(['a.test.js'])).toBe('a,b,c,renamed');
  expect(await pactAfter(['-t', 'renamed'])).toBe('a,b,c,renamed');

  write('a.test.js', `${file('new')} test('a', () => { throw new Error('broken'); });`);
  expect(await pactAfter([], 1)).toBe('a,b,c,renamed');

  write('a.test.js', `${file('renamed')} test.skip('a', get('/a'));`);
  rmSync(join(root, 'c.test.js'));
  expect(await pactAfter()).toBe('a,renamed');
});

test('two shards, merged, give the bytes of one run in threads', slow, async (t) => {
  const { pactAfter, text, write, root } = consumer(t, { 'a.test.js': file('old'), 'c.test.js': file('c') });
  expect(await pactAfter()).toBe('c,old');

  write('a.test.js', file('b', 'a'));
  await Promise.all(['1/2', '2/2'].map((shard) => pactAfter([`--shard=${shard}`, '--reporter=blob', '--reporter=dot'])));
  expect(text()).toContain('"old"');
  expect(await pactAfter(['--merge-reports', '--reporter=@kit/contract/reporter'])).toBe('a,b,c');

  const merged = text();
  rmSync(join(root, 'pacts'), { recursive: true });
  await pactAfter(['--pool=threads']);
  expect(text()).toBe(merged);
});

test('a conflict between two files fails the run', slow, async (t) => {
  const files = { 'a.test.js': `${header} test('a', get('/a', 'same'));`, 'b.test.js': `${header} test('b', get('/b', 'same'));` };
  const { code, output } = await consumer(t, files).vitest();
  expect(output).toContain('same description and states, but differ: "same"');
  expect(code).toBe(1);
});

test('in CI, no run passes on a pact other than the one that it leaves', slow, async (t) => {
  const provider = `
    import { verifyProvider } from '@kit/contract';
    import { serve } from '@kit/http';
    verifyProvider({ provider: 'users', pacts: ['pacts'], start: (t) => serve(t, () => new Response(null, { status: 204 })) });`;
  const other = { consumer: { name: 'web' }, provider: { name: 'users' }, interactions: [{ description: 'd', request: { method: 'GET', path: '/' }, response: { status: 204 } }] };
  const { vitest, write, text } = consumer(t, { 'a.test.js': file('a'), 'p.test.js': provider, 'pacts/web.json': JSON.stringify(other) });
  const inCi = (...args) => vitest(args, { CI: 'true' });

  expect(await inCi()).toEqual({ code: 1, output: expect.stringContaining('verified "users" before it wrote') });
  const committed = text();
  write('a.test.js', file('b'));
  expect(await inCi()).toEqual({ code: 1, output: expect.stringContaining('removed: a\n  added: b') });
  expect(text()).toBe(committed);
  expect(await inCi('--update')).toEqual({ code: 0, output: expect.stringContaining('Run the tests again') });
  expect(text()).toContain('"/b"');
});

test('a vitest that ignores the reporter fails the run', slow, async (t) => {
  const { vitest } = project(t, {
    'vitest.config.js': `export default { test: { globalSetup: ['@kit/contract/setup', './drop.js'] } };`,
    'drop.js': 'export default ({ vitest }) => void vitest.reporters.pop();',
    'a.test.js': file('a'),
  });
  expect(await vitest()).toEqual({ code: 1, output: expect.stringContaining('No pact was written') });
});
