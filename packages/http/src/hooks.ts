import type { ClientRequest } from 'node:http';

/** A request that is about to be sent. */
interface PendingRequest {
  readonly method: string;
  /** With its query. */
  readonly path: string;
  /** Names are in lower case. Set or delete them in place. */
  readonly headers: Record<string, string | string[] | undefined>;
  /** What `send()` was given. */
  readonly body: unknown;
}

export type RequestHook = (request: PendingRequest) => unknown;

/** Runs the hooks in turn, and gives the headers that they changed. A deleted one is undefined. */
export async function runHooks(
  hooks: readonly RequestHook[],
  outgoing: ClientRequest,
  body: unknown,
): Promise<[string, string | string[] | undefined][]> {
  const before = { ...outgoing.getHeaders() } as PendingRequest['headers'];
  const { method, path } = outgoing;
  // Frozen, so that a change which would have no effect throws.
  const request = Object.freeze({ method, path, headers: { ...before }, body });
  for (const hook of hooks) await hook(request);
  return Object.keys({ ...before, ...request.headers })
    .filter((name) => request.headers[name] !== before[name])
    .map((name) => [name, request.headers[name]]);
}
