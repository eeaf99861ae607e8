import type { RelayedRequest } from '../relay.js';
import { hasMatchers, isBinaryOrForm } from './body.js';
import { isContentType, type Declared } from './declare.js';
import type { HttpInteraction } from './interaction.js';
import { Mock } from './mock.js';

type Request = HttpInteraction['request'];

/** The request of the interaction, with each matcher replaced by its example. Pact sorts a query, and `order` undoes that. */
export function exampleOf({ stored: { request } }: Declared, order: string[] = []): RelayedRequest {
  const { method, path, query = {}, headers = {}, body } = request;
  const entries = Object.entries(query).sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
  const pairs = entries.flatMap(([name, values]) =>
    values.map((value) => `${encodeURIComponent(name)}=${encodeURIComponent(value)}`),
  );
  const { content = '', encoded } = body ?? {};
  const isText = typeof content === 'string';
  return {
    method,
    path: path.replace(/[^!-~]+/g, encodeURI) + (pairs.length > 0 ? `?${pairs.join('&')}` : ''),
    headers: Object.fromEntries(
      Object.entries(headers).map(([name, values]) => [name.toLowerCase(), values.join(', ')]),
    ),
    body: isText
      ? Buffer.from(content, encoded === 'base64' ? 'base64' : 'utf8')
      : JSON.stringify(content),
  };
}

/**
 * Refuses an example that its own matcher rejects: the consumer would be tested on a value that the
 * provider may not send. Pact is the judge, by way of a request that holds the matchers.
 */
export async function checkExamples(what: string, part: Partial<Request>): Promise<void> {
  const { path, query = {}, headers = {} } = part;
  const body = !isBinaryOrForm(part.body) && hasMatchers(part.body) ? part.body : undefined;
  if (!hasMatchers([path, query, headers, body])) return;
  const request: Request = {
    method: 'POST',
    path: hasMatchers(path) ? path! : '/',
    query: Object.fromEntries(Object.entries(query).filter(([, value]) => hasMatchers(value))),
    headers: Object.fromEntries(
      Object.entries(headers).filter(([name, value]) => hasMatchers(value) || isContentType(name)),
    ),
    body,
  };
  const flaws = (await Mock.flaws(
    { description: 'example', request, response: { status: 204 } },
    exampleOf,
  )) ?? [`The path ${JSON.stringify((path as { value?: unknown }).value)} does not match.`];
  if (flaws.length === 0) return;
  throw new TypeError(
    `An example in the ${what} breaks its own matcher:\n  ${flaws.join('\n  ')}\n` +
      'Correct the example, or the matcher.',
  );
}
