import type { Settings } from '../wire/connect.js';
import { typeOf } from '../wire/frames.js';
import { notice, READY } from '../wire/messages.js';
import type { Peer } from '../wire/peer.js';

/** A client that gave the right secret, and waits to be let in. */
export interface Guest {
  peer: Peer;
  settings: Settings;
  /** Completes the login. `cancel` is called for each cancel request of this client. */
  welcome(pid: number, parameters: ReadonlyMap<string, string>, cancel: () => void): void;
}

/** What a secret leads to. */
export interface Host {
  database: string;
  /** The login's user, where it is not Kit's own. */
  user?: string;
  /** Serves a client until it leaves. */
  serve(guest: Guest): Promise<void>;
}

export function proxyUrl(
  at: { user: string; port: number },
  secret: string,
  database: string,
): string {
  const login = `${encodeURIComponent(at.user)}:${secret}`;
  return `postgres://${login}@127.0.0.1:${at.port}/${database}?sslmode=disable`;
}

/** The start-up parameter in which Kit's own client gives its password, which saves a round trip. */
export const PASSWORD_AHEAD = 'kit_password';

export const TEST_ENDED = '08003';

export const CLOSED_BETWEEN_TESTS =
  'Kit closed this connection between two tests: it began with a SET, which must not outlast its test.';

export const CLOSED_WITH_TEST =
  'Kit closed this connection between two tests: it was in the middle of a query that would not stop.';
export const CLOSED_WITH_FILE =
  'Kit closed this connection between two test files: the next one has another database.';
export const CLOSED_WITH_RUN = 'Kit closed this connection: the run has ended.';

export function endedMessage(test: string): string {
  return (
    `This query came after its test had ended: "${test}". ` +
    'Await every query, and close what the test opened.'
  );
}

/**
 * Answers every query with an error. The socket stays open, because most drivers throw where no
 * test can catch it when an idle connection is closed.
 */
export async function refuseQueries(peer: Peer, text: string): Promise<void> {
  let hasAnswered = false;
  for (let message; (message = await peer.next()) && typeOf(message) !== 'X';) {
    const type = typeOf(message);
    if (!hasAnswered && 'QFPBDE'.includes(type)) {
      peer.out.add(notice('ERROR', TEST_ENDED, text));
      hasAnswered = true;
    }
    if ('QFS'.includes(type)) {
      peer.out.add(READY.I);
      hasAnswered = false;
    }
  }
}
