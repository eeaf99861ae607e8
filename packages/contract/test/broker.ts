import { readFileSync } from 'node:fs';
import type { TestContext } from 'vitest';
import { openRelay } from '../src/relay.js';
import { json } from './users.js';

/** Answers the requests that a provider makes of a broker. A pact is a text, or a name in testdata/foreign. */
export async function standInBroker(
  t: TestContext,
  given: string[],
  { pending = false, publishStatus = 201 } = {},
) {
  const names = given.map((pact, i) => (pact.startsWith('{') ? String(i) : pact));
  const seen = { logins: new Set(), queries: [] as any[], results: [] as any[] };
  const hal = (value, status = 200) => json(status, value, 'application/hal+json');
  const link = (path) => ({ href: server.url + path });
  const server = await openRelay(async ({ method, path, headers, body }) => {
    seen.logins.add(headers.authorization);
    if (path === '/') {
      const search = { ...link('/for-verification/{provider}'), templated: true };
      return hal({ _links: { 'pb:provider-pacts-for-verification': search } });
    }
    if (path === '/for-verification/users') {
      if (method === 'POST') seen.queries.push(JSON.parse(body.toString()));
      const pacts = names.map((name) => ({
        shortDescription: name,
        verificationProperties: { pending, notices: [] },
        _links: { self: { ...link(`/pacts/${name}`), name } },
      }));
      return hal({ _embedded: { pacts }, _links: { self: link(path) } });
    }
    if (path.startsWith('/pacts/')) {
      const name = path.slice('/pacts/'.length);
      const pact = JSON.parse(
        given[Number(name)] ??
          readFileSync(new URL(`../testdata/foreign/${name}.json`, import.meta.url), 'utf8'),
      );
      const _links = {
        'pb:publish-verification-results': link(`/results/${name}`),
        'pb:provider': link('/provider'),
      };
      return hal({ ...pact, _links });
    }
    if (path === '/provider') {
      return hal({
        _links: {
          'pb:branch-version': { ...link('/branches/{branch}/{version}'), templated: true },
        },
      });
    }
    if (path.startsWith('/branches/')) return hal({});
    if (!path.startsWith('/results/')) return hal({}, 404);
    seen.results.push(JSON.parse(body.toString()));
    return hal({}, publishStatus);
  });
  t.onTestFinished(() => server.close());
  return { url: server.url, ...seen };
}
