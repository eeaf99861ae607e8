import type { PactV4 } from '@pact-foundation/pact';
import { forward, openRelay } from '../relay.js';
import { complaintsOf, type Complaint } from './complaints.js';
import { draft, type Tested } from './draft.js';
import { statesOf, type HttpInteraction } from './interaction.js';
import { mismatch, type Received } from './mismatch.js';

type Part = Pick<HttpInteraction['request'], 'headers' | 'body'>;
type Declared = ReturnType<
  ReturnType<ReturnType<PactV4['addInteraction']>['withRequest']>['willRespondWith']
>;

type Send = 'withRequestBody' | 'withResponseBody';

function fill(
  builder: { headers(headers: never): unknown },
  send: Send,
  { headers = {}, body }: Part,
): void {
  builder.headers(headers as never);
  if (body === undefined) return;
  const [, header] = Object.entries(headers).find(([name]) => /^content-type$/i.test(name)) ?? [];
  const [given] = [header].flat();
  const isText = typeof body === 'string';
  const type =
    (typeof given === 'object' ? given.value : given) ??
    (isText ? 'text/plain' : 'application/json');
  // The builder has no method for this: jsonBody() fixes the type, and body() compares only the type.
  const { interaction } = builder as unknown as {
    interaction: Record<Send, (text: string, type: string) => void>;
  };
  interaction[send](isText ? body : JSON.stringify(body), type as string);
}

function declare(pact: PactV4, interaction: HttpInteraction): Declared {
  const { description, request, response } = interaction;
  const declared = pact.addInteraction().uponReceiving(description!);
  for (const { name, params } of statesOf(interaction)) declared.given(name, params as never);
  return declared
    .withRequest(request.method.toUpperCase(), request.path as string, (builder) => {
      fill(builder.query((request.query ?? {}) as never), 'withRequestBody', request);
    })
    .willRespondWith(response.status, (builder) => fill(builder, 'withResponseBody', response));
}

/** Pact does not count repeats, and reports only the start of a body, so a relay keeps the requests. */
async function throughRelay<Result>(
  mockUrl: string,
  received: Received[],
  call: (url: string) => Result,
): Promise<PromiseSettledResult<Awaited<Result>>> {
  const relay = await openRelay(async (request) => {
    const entry = { ...request, refused: false };
    received.push(entry);
    const reply = await forward(mockUrl, request);
    entry.refused = 'x-pact' in reply.headers;
    return reply;
  });
  const [outcome] = await Promise.allSettled([(async () => await call(relay.url))()]);
  await relay.close();
  return outcome;
}

/** Runs `call` against Pact's mock server, which must receive each request once and no other. */
export async function testHttp<Result>(
  expected: readonly HttpInteraction[],
  call: (url: string) => Result,
  locate: (error: Error) => Error,
): Promise<Tested<Awaited<Result>>> {
  const received: Received[] = [];
  let outcome: PromiseSettledResult<Awaited<Result>> | undefined;
  let complaints: Complaint[] = [];
  let verdict: unknown;
  const interactions = await draft((pact) =>
    expected
      .map((interaction) => declare(pact, interaction))
      .at(-1)!
      .executeTest(async ({ url, port }) => {
        const settled = await throughRelay(url, received, call);
        const refused = received.filter((request) => request.refused).length;
        const counts = { expected: expected.length, accepted: received.length - refused, refused };
        complaints = await complaintsOf(pact, port, counts);
        outcome = settled;
      }),
  ).catch((error: unknown) => {
    if (outcome === undefined) throw error;
    verdict = error;
    return [];
  });

  // The mock answers a wrong request with a 500. What the client makes of that is only the symptom.
  const cause: unknown = outcome!.status === 'rejected' ? outcome!.reason : undefined;
  const error = mismatch({ expected, received, complaints, verdict, cause });
  if (error !== undefined) throw locate(error);
  if (outcome!.status === 'rejected') throw cause;
  return { result: outcome!.value, interactions };
}
