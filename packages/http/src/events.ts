import type { Readable } from 'node:stream';
import { callSite, messageOf, within, type CallSite } from '@kit/core';
import { createParser } from 'eventsource-parser';

interface ServerEvent {
  /** Default: `'message'`. */
  event: string;
  data: string;
  /** The last id that the stream has named. */
  id?: string;
}

/** Server-sent events, in their order. `for await` reads them until the server ends the stream. */
export interface EventStream extends AsyncIterable<ServerEvent> {
  /** The next event. Rejects if none comes in time, or if the stream ends first. */
  next(): Promise<ServerEvent>;
  /** Hangs up. The end of the test does so too. */
  close(): void;
}

interface Context {
  timeout: number;
  close(): void;
  /** Holds the test to the wait, and turns its error into a failure at `site`. */
  watch<Value>(site: CallSite, wait: Promise<Value>): Promise<Value>;
}

const MOST_UNREAD_MIB = 32;

export const isEventStream = (type = ''): boolean => /^\s*text\/event-stream\s*(;|$)/i.test(type);

export function readEvents(body: Readable, context: Context): EventStream {
  const queue: { event: ServerEvent; size: number }[] = [];
  const waiting = new Set<() => void>();
  let [unread, partial, read] = [0, 0, 0];
  let id: string | undefined;
  let ending: Error | 'ended' | undefined;

  function wake(): void {
    for (const resume of waiting) resume();
    waiting.clear();
  }
  function end(how: Error | 'ended'): void {
    ending ??= how;
    wake();
  }
  const parser = createParser({
    onEvent({ event = 'message', data, id: named }) {
      id = named ?? id;
      queue.push({ event: { event, data, ...(id && { id }) }, size: data.length });
      [unread, partial] = [unread + data.length, 0];
      wake();
    },
    onComment: () => (partial = 0),
  });
  const decoder = new TextDecoder();
  body.on('data', (chunk: Buffer) => {
    partial += chunk.length;
    parser.feed(decoder.decode(chunk, { stream: true }));
    if (unread + partial <= MOST_UNREAD_MIB * 2 ** 20) return;
    end(new Error(`Over ${MOST_UNREAD_MIB} MiB of events were waiting to be read.`));
    context.close();
  });
  body.on('end', () => end('ended'));
  body.on('error', (error) => end(new Error(`The stream broke off: ${messageOf(error)}`)));

  async function take(): Promise<ServerEvent | undefined> {
    const late = (): Error =>
      new Error(
        `Event ${read + 1} did not come within ${context.timeout} ms. If it needs longer, use events({ timeout }).`,
      );
    while (queue.length === 0 && ending === undefined) {
      await within(context.timeout, new Promise<void>((resume) => waiting.add(resume)), late);
    }
    const first = queue.shift();
    if (first === undefined && ending instanceof Error) throw ending;
    if (first !== undefined) [unread, read] = [unread - first.size, read + 1];
    return first?.event;
  }
  async function takeOne(): Promise<ServerEvent> {
    return (
      (await take()) ?? Promise.reject(new Error(`The stream ended before event ${read + 1}.`))
    );
  }
  function next(): Promise<ServerEvent> {
    return context.watch(callSite(next), takeOne());
  }
  async function* all(site: CallSite): AsyncGenerator<ServerEvent> {
    for (let event; (event = await context.watch(site, take()));) yield event;
  }
  const iterate = (): AsyncGenerator<ServerEvent> => all(callSite(iterate));
  return { next, close: () => (end('ended'), context.close()), [Symbol.asyncIterator]: iterate };
}
