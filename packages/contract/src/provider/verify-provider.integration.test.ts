import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { project } from '../../test/project.js';
import { json, users } from '../../test/users.js';
import { verifyProvider } from '../index.js';
import { openRelay } from '../relay.js';

// Declares seven tests. Two of them get the same path, so each must have a provider of its own.
verifyProvider({ ...users, pacts: ['testdata/foreign'] });

const path = (relative) => JSON.stringify(fileURLToPath(new URL(relative, import.meta.url)));
const providerTest = (changes, pacts = path('../../testdata/foreign')) => `
  import { verifyProvider } from '@kit/contract';
  import { users } from ${path('../../test/users.ts')};
  verifyProvider({ ...users, pacts: [${pacts}], ${changes} });
`;

test(
  "a passing run is quiet, and ignores a proxy and Pact's own filters",
  { timeout: 60_000 },
  async (t) => {
    const seen: string[] = [];
    const proxy = await openRelay(async ({ path }) => (seen.push(path), json(502, {})));
    t.onTestFinished(() => proxy.close());
    const { vitest } = project(t, { 'a.test.js': providerTest('') });

    const { code, output } = await vitest(['--pool=threads', '--reporter=dot'], {
      ...{
        HTTP_PROXY: proxy.url,
        http_proxy: proxy.url,
        HTTPS_PROXY: proxy.url,
        NO_PROXY: '',
        no_proxy: '',
      },
      ...{ PACT_DESCRIPTION: 'nothing', PACT_BROKER_BASE_URL: proxy.url },
    });
    expect(output).toMatch(
      /^\s*RUN.*\s+·{7}\s+Test Files.*\s+Tests +7 passed.*\s+Start at.*\s+Duration.*\s*$/,
    );
    expect([code, seen]).toEqual([0, []]);
  },
);

test(
  'missing handlers are all listed, no pacts fail, and a pending failure is skipped',
  { timeout: 60_000 },
  async (t) => {
    const interactions = [
      {
        type: 'Synchronous/HTTP',
        description: 'soon',
        pending: true,
        request: { method: 'GET', path: '/' },
        response: { status: 200 },
      },
    ];
    const { vitest } = project(t, {
      'a.test.js': providerTest('states: {}, messages: {}'),
      'b.test.js': providerTest('', '"nowhere"'),
      'c.test.js': providerTest('', '"pending.json"'),
      'pending.json': JSON.stringify({
        consumer: { name: 'c' },
        provider: { name: 'users' },
        interactions,
        metadata: { pactSpecification: { version: '4.0' } },
      }),
    });
    const { code, output } = await vitest(['--reporter=verbose']);
    expect(output).toMatch(
      /states: "a user exists"\n {2}messages: "a user was deleted"\n {2}messages: "a line of text"\n.*\n ❯ a\.test\.js:4/,
    );
    expect(output).toContain('There is no pact file at');
    expect(output).toMatch(/soon.*The consumer marked it pending/);
    expect(output).toMatch(/Tests +4 failed \| 3 passed \| 1 skipped/);
    expect(code).toBe(1);
  },
);
