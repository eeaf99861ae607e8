import { draft, type Tested } from './draft.js';
import { checkExamples } from './examples.js';
import { statesOf, type MessageInteraction } from './interaction.js';
import { library } from './library.js';

export interface Message<Body = unknown> {
  body: Body;
  metadata: Record<string, unknown>;
}

/** Hands `handle` the message's example. */
export async function testMessage<Result>(
  interaction: MessageInteraction,
  handle: (message: Message) => Result,
): Promise<Tested<Awaited<Result>>> {
  const { description, body, metadata = {} } = interaction;
  let result: Awaited<Result> | undefined;
  await checkExamples('message', { body: { body, metadata } });
  const interactions = await draft((dir) => {
    const names = { consumer: 'consumer', provider: 'provider' };
    const pact = new (library().PactV4)({ ...names, dir, logLevel: 'error' });
    const declared = pact.addAsynchronousInteraction();
    for (const { name, params } of statesOf(interaction)) declared.given(name, params as never);
    return declared
      .expectsToReceive(description!, (builder) => {
        builder.withJSONContent(body);
        if (Object.keys(metadata).length > 0) builder.withMetadata(metadata as never);
      })
      .executeTest(async (example) => {
        const { content } = example.contents as { content: unknown };
        result = await handle({ body: content, metadata: example.metadata ?? {} });
      });
  });
  return { result: result as Awaited<Result>, interactions };
}
