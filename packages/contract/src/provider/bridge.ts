import type { Params } from '../label.js';
import { openRelay, type RelayedRequest, type Reply } from '../relay.js';
import { disguised } from './redirects.js';
import type { Session } from './session.js';
import type { Verdict, Verifier } from './verifier.js';

/** The provider's side of one run of Pact's verifier. */
export interface Stage {
  /** The session of the interaction that is being verified. */
  session(): Promise<Session>;
  /** Pact has no reason to call `setUp` and `finish`, which cost a request each. */
  isSettled?: boolean;
  /** Gives the values for Pact to inject. */
  setUp(state: string, params: Params): Promise<Params>;
  /** The interaction is over. */
  finish(): Promise<void>;
}

export interface Outcome extends Verdict {
  /** Errors on our side. Pact has counted each as a failure of its interaction. */
  problems: Error[];
  /** How many requests and messages Pact asked for. */
  served: number;
}

const STATE_PATH = '/_kit/state';
const MESSAGE_PATH = '/_kit/message';

function jsonReply(status: number, value: object): Reply {
  const body = JSON.stringify(value, (_key, item: unknown) =>
    typeof item === 'bigint' ? String(item) : item,
  );
  return { status, headers: { 'content-type': 'application/json' }, body };
}

async function changeState(stage: Stage, { body }: RelayedRequest): Promise<Reply> {
  const { action, state, params } = JSON.parse(body.toString()) as {
    action: string;
    state: string;
    params?: Params;
  };
  if (action === 'setup') return jsonReply(200, await stage.setUp(state, params ?? {}));
  await stage.finish();
  return jsonReply(200, {});
}

/**
 * Runs Pact's verifier against a relay in this process, which serves states and messages and passes
 * requests on. It replaces Pact's own, which hides a failed state and sends loopback to HTTP_PROXY.
 */
export async function verifyThrough(
  verifier: Verifier,
  stage: Stage,
  job: { options: object; pact?: string },
): Promise<Outcome> {
  const problems: Error[] = [];
  let served = 0;
  const relay = await openRelay(async (request) => {
    try {
      if (request.path === STATE_PATH) return await changeState(stage, request);
      served++;
      const session = await stage.session();
      if (request.path !== MESSAGE_PATH) {
        const reply = await session.send(request);
        // A broker's pacts go straight to Pact, so their statuses cannot be changed to match.
        return job.pact === undefined ? reply : { ...reply, status: disguised(reply.status) };
      }
      return await session.produce(
        (JSON.parse(request.body.toString()) as { description: string }).description,
      );
    } catch (error) {
      problems.push(error as Error);
      // Pact would retry a state after a 5xx. Any status for a request might be the expected one.
      if (request.path === STATE_PATH) return jsonReply(400, {});
      throw error;
    }
  });
  try {
    const options = {
      ...job.options,
      providerBaseUrl: relay.url,
      ...(!stage.isSettled && { providerStatesSetupUrl: relay.url + STATE_PATH }),
      transports: [
        { protocol: 'message', port: Number(new URL(relay.url).port), path: MESSAGE_PATH },
      ],
    };
    return { ...(await verifier.run({ ...job, options })), problems, served };
  } finally {
    await relay.close();
  }
}
