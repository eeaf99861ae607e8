import { isJsonType } from '../label.js';
import { pactCore, type ConsumerPact, type Declaration } from '../pact-core.js';
import type { Interaction } from '../pacts/recording.js';
import { bodyOf, MULTIPART, type Body } from './body.js';
import { draft } from './draft.js';
import { statesOf, type HttpInteraction } from './interaction.js';

type Part = Pick<HttpInteraction['request'], 'headers' | 'body'>;

/** A request or a response as a V4 pact holds it. */
interface StoredPart {
  headers?: Record<string, string[]>;
  body?: { content: unknown; contentType?: string; encoded?: false | string };
  matchingRules?: Record<string, object>;
}

export interface Declared {
  pact: ConsumerPact;
  stored: Interaction & {
    request: StoredPart & { method: string; path: string; query?: Record<string, string[]> };
    response: StoredPart;
  };
  requestBody?: Body;
  responseBody?: Body;
}

/** The number that pact-core gives version 4 of the specification. */
const V4 = 5;

export const isContentType = (name: string): boolean => /^content-type$/i.test(name);
const textOf = (value: unknown): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

async function fill(
  declaration: Declaration,
  side: 'Request' | 'Response',
  { headers = {}, body: given }: Part,
): Promise<Body | undefined> {
  const [typeName = 'Content-Type', types] =
    Object.entries(headers).find(([name]) => isContentType(name)) ?? [];
  const [type] = [types].flat();
  const body = await bodyOf(given, typeof type === 'object' ? textOf(type.value) : type);

  const all = { ...headers };
  if (body?.type.startsWith(MULTIPART) && body.declared === undefined) all[typeName] = MULTIPART;
  else if (body !== undefined && body.declared === undefined) all[typeName] ??= body.type;
  for (const [name, values] of Object.entries(all)) {
    for (const [index, value] of [values].flat().entries()) {
      // Pact takes any JSON object for a matcher, and keeps only its "value".
      const isObjectText = typeof value === 'string' && /^\s*\{/.test(value);
      declaration[`with${side}Header`](name, index, textOf(isObjectText ? { value } : value));
    }
  }
  if (body?.declared !== undefined) declaration[`with${side}Body`](body.declared, body.type);
  if (body?.rules !== undefined) {
    const rules = { body: { $: { combine: 'AND', matchers: body.rules } } };
    declaration[`with${side}MatchingRules`](JSON.stringify(rules));
  }
  return body;
}

/** Adds a body that Pact was not told of, and corrects one that it would read back as another. */
function storeBody(part: StoredPart, body: Body | undefined): void {
  if (body === undefined) return;
  if (body.declared !== undefined) {
    const { content, encoded } = part.body ?? {};
    if (isJsonType(body.type) && body.declared !== '' && typeof content === 'string' && !encoded) {
      part.body = { ...part.body, content: JSON.stringify(content), encoded: 'json' };
    }
    return;
  }
  part.body = {
    content: body.bytes!.toString('base64'),
    contentType: body.type,
    encoded: 'base64',
  };
  if (!body.type.startsWith(MULTIPART)) return;
  const name = Object.keys(part.headers!).find(isContentType)!;
  part.headers![name] = [body.type];
  const anyBoundary = { match: 'regex', regex: String.raw`${MULTIPART}\s*;.*boundary=.+` };
  const header = {
    ...part.matchingRules?.header,
    [name]: { combine: 'AND', matchers: [anyBoundary] },
  };
  part.matchingRules = { ...part.matchingRules, header };
}

/** Makes a pact of this one interaction. */
export async function declare(interaction: HttpInteraction): Promise<Declared> {
  const { description, request, response } = interaction;
  const pact = pactCore().makeConsumerPact('consumer', 'provider', V4, 'error');
  const declaration = pact.newInteraction('');
  declaration.uponReceiving(description!);
  for (const { name, params } of statesOf(interaction)) {
    if (params) declaration.givenWithParams(name, JSON.stringify(params));
    else declaration.given(name);
  }
  declaration.withRequest(request.method.toUpperCase(), textOf(request.path));
  for (const [name, values] of Object.entries(request.query ?? {})) {
    for (const [index, value] of [values].flat().entries()) {
      declaration.withQuery(name, index, textOf(value));
    }
  }
  declaration.withStatus(response.status);
  const requestBody = await fill(declaration, 'Request', request);
  const responseBody = await fill(declaration, 'Response', response);

  const stored = (await draft((folder) => pact.writePactFile(folder)))[0] as Declared['stored'];
  storeBody(stored.request, requestBody);
  storeBody(stored.response, responseBody);
  return { pact, stored, requestBody, responseBody };
}
