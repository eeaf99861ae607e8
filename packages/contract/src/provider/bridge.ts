import { openRelay, spelledAs, type RelayedRequest, type Reply } from '../relay.js';
import type { PactInteraction } from './parse-pact.js';
import { disguised } from './redirects.js';
import type { Session } from './session.js';
import type { Verdict, Verifier } from './verifier.js';

export interface Outcome extends Verdict {
  /** Errors on our side. Pact has counted each as a failure of the interaction. */
  problems: Error[];
  /** How many requests and messages Pact asked for. */
  served: number;
}

const STATE_PATH = '/_kit/state';
const MESSAGE_PATH = '/_kit/message';

function valuesReply({ values }: Session): Reply {
  const body = JSON.stringify(values, (_key, item: unknown) =>
    typeof item === 'bigint' ? String(item) : item,
  );
  return { status: 200, headers: { 'content-type': 'application/json' }, body };
}

/**
 * Runs Pact's verifier against a relay in this process, which serves values and messages and passes
 * requests on. It replaces Pact's own, which hides a failed state and sends loopback to HTTP_PROXY.
 */
export async function verifyThrough(
  verifier: Verifier,
  session: Session,
  interaction: PactInteraction,
  options: { provider: string; timeout: number },
): Promise<Outcome> {
  const problems: Error[] = [];
  let served = 0;
  async function serve(request: RelayedRequest): Promise<Reply> {
    // The states are in place already, so Pact's calls only fetch their values.
    if (request.path === STATE_PATH) return valuesReply(session);
    served++;
    if (interaction.kind === 'message') return session.produce(interaction.description);
    const { status, headers, body } = await session.send(request, new URL(relay.url).host);
    const spelled = spelledAs(interaction.responseHeaders, headers);
    return { status: disguised(status), headers: spelled, body };
  }
  const relay = await openRelay((request) =>
    serve(request).catch((error: Error) => {
      // Any status might be the expected one, so Pact gets no reply.
      problems.push(error);
      throw error;
    }),
  );
  try {
    const verdict = await verifier.run({
      pact: interaction.alone(),
      options: {
        ...options,
        providerBaseUrl: relay.url,
        ...(interaction.injected.length > 0 && { providerStatesSetupUrl: relay.url + STATE_PATH }),
        transports: [
          { protocol: 'message', port: Number(new URL(relay.url).port), path: MESSAGE_PATH },
        ],
      },
    });
    return { ...verdict, problems, served };
  } finally {
    await relay.close();
  }
}
