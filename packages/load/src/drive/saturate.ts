import type { Outcome } from '../record/tally.js';
import { loadAutocannon, type Connection } from './autocannon.js';
import { answered, broken, timedOut } from './outcomes.js';
import type { Run } from './run.js';

const SKIP_BODY = 1;

/** autocannon takes an interim response for the answer, and waits for the body of a 304. */
function correctParser({ parser }: Connection): void {
  const { kOnHeadersComplete, kOnMessageComplete } = parser.constructor;
  const [onHead, onEnd] = [parser[kOnHeadersComplete]!, parser[kOnMessageComplete]!];
  let isInterim = false;
  parser[kOnHeadersComplete] = (head) => {
    const status = head!.statusCode;
    isInterim = status < 200 && status !== 101;
    if (!isInterim) onHead(head);
    return isInterim || status === 204 || status === 304 ? SKIP_BODY : undefined;
  };
  parser[kOnMessageComplete] = () => isInterim || onEnd();
}

/** Keeps the books of one connection, which has one request under way at a time. */
function watch(connection: Connection, { plan, recorder }: Run): void {
  const { request, shape, timeout } = plan;
  let sentAt: number | undefined;
  let error: Error | undefined;
  let isClosing = false;

  function end(outcome: Outcome): void {
    if (sentAt !== undefined) recorder.ended(sentAt, outcome);
    sentAt = undefined;
  }
  function stopIfOver(): void {
    if (recorder.time() >= shape.duration) connection.responseMax = 1;
  }

  connection.timeout = timeout;
  connection
    .on('request', () => {
      // autocannon writes one more request after "connection: close". No server owes it an answer.
      if (!isClosing) recorder.planned((sentAt = recorder.time()));
    })
    .on('headers', ({ shouldKeepAlive }: { shouldKeepAlive: boolean }) => {
      isClosing = !shouldKeepAlive;
    })
    .on('response', (status: number, _bytes: number, latency: number) => {
      end(answered(request, status, latency));
      stopIfOver();
    })
    .on('connError', (cause: Error) => (error = cause));

  // When the server hangs up, autocannon counts nothing, and keeps the lost request and any half
  // of a response. It would then time every later response against an earlier request.
  const connect = connection._connect;
  connection._connect = () => {
    if (connection.conn === undefined) correctParser(connection);
    else {
      const gaveUp = error === undefined && connection.conn.destroyed;
      end(gaveUp ? timedOut(timeout, recorder.time() - (sentAt ?? 0)) : broken(error));
      connection._destroyConnection();
      connection.parser.initialize(connection.parser.type);
      stopIfOver();
    }
    [error, isClosing] = [undefined, false];
    connect.call(connection);
  };
}

/** Has autocannon send as fast as the server answers. Requests under way at the end may finish. */
export function saturate(run: Run): Promise<void> {
  const { request, shape, timeout } = run.plan;
  const options = {
    ...request,
    body: request.body && Buffer.from(request.body),
    connections: shape.warmUp.to,
    // Only a backstop: each connection closes by itself.
    duration: Math.min(shape.warmUp.duration + shape.duration + timeout + 5000, 2 ** 31 - 1) / 1000,
    sampleInt: 100,
    skipAggregateResult: true,
    setupClient: (connection: Connection) => watch(connection, run),
  };
  return new Promise((resolve, reject) => {
    loadAutocannon()(options, (error) => (error ? reject(error) : resolve()));
  });
}
