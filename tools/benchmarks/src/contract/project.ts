import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const INTERACTIONS = 50;
const MODULES = fileURLToPath(new URL('../../../../node_modules', import.meta.url));

const PACT = {
  consumer: { name: 'orders' },
  provider: { name: 'users' },
  interactions: Array.from({ length: INTERACTIONS }, (_, id) => ({
    type: 'Synchronous/HTTP',
    description: `user ${id}`,
    providerStates: [{ name: 'a user exists', params: { id } }],
    request: { method: 'GET', path: `/users/${id}` },
    response: { status: 200, body: { content: { id }, contentType: 'application/json' } },
  })),
  metadata: { pactSpecification: { version: '4.0' } },
};

const SHARED = `
  import { writeFileSync } from 'node:fs';
  import { serve } from '@kit/http';
  import { afterAll, beforeAll, test } from 'vitest';
  const provider = (users) => (request, response) =>
    response.setHeader('content-type', 'application/json').end(JSON.stringify(users.get(request.url)));
  const add = (users, { id }) => void users.set('/users/' + id, { id });
  let start;
  beforeAll(() => void (start = performance.now()));
  afterAll(() => writeFileSync('ms', String(performance.now() - start)));
`;

const TESTS = {
  kit: `
    import { verifyProvider } from '@kit/contract';
    verifyProvider({
      provider: 'users',
      pacts: ['pact.json'],
      async start(t) {
        const users = new Map();
        return { users, url: (await serve(t, provider(users))).url };
      },
      states: { 'a user exists': ({ users }, params) => add(users, params) },
    });`,
  // Imported before the clock starts, while Kit's time includes starting its verifier.
  peer: `
    import { Verifier } from '@pact-foundation/pact';
    test('verifies', async (t) => {
      const users = new Map();
      await new Verifier({
        provider: 'users',
        providerBaseUrl: (await serve(t, provider(users))).url,
        pactUrls: ['pact.json'],
        logLevel: 'error',
        stateHandlers: { 'a user exists': async (params) => add(users, params) },
      }).verifyProvider();
    }, 60_000);`,
};

interface Project {
  /** Runs one test file in a new vitest, and gives the milliseconds that its tests took. */
  time(name: keyof typeof TESTS): Promise<number>;
  remove(): void;
}

export function providerProject(): Project {
  const cwd = mkdtempSync(join(tmpdir(), 'kit-benchmark-'));
  symlinkSync(MODULES, join(cwd, 'node_modules'));
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(cwd, 'pact.json'), JSON.stringify(PACT));
  for (const [name, text] of Object.entries(TESTS)) {
    writeFileSync(join(cwd, `${name}.test.js`), SHARED + text);
  }
  const env = { ...process.env, PACT_DO_NOT_TRACK: 'true' };
  return {
    async time(name) {
      const args = [join(MODULES, 'vitest/vitest.mjs'), 'run', '--no-cache', `${name}.test.js`];
      execFileSync(process.execPath, args, { cwd, env });
      return Number(readFileSync(join(cwd, 'ms'), 'utf8'));
    },
    remove: () => rmSync(cwd, { recursive: true }),
  };
}
