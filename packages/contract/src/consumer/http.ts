import { maskSecrets } from '@kit/core';
import { openRelay, type RelayedRequest, type Reply } from '../relay.js';
import type { Tested } from './draft.js';
import { checkExamples } from './examples.js';
import type { HttpInteraction } from './interaction.js';
import { mismatch } from './mismatch.js';
import { Mock } from './mock.js';

const REFUSAL: Reply = {
  status: 500,
  headers: { 'content-type': 'application/json' },
  body: '{"error":"The request fits no interaction of the contract."}',
};

/** A request may carry more headers than its interaction, so the one that names the most is meant. */
const demandsOf = ({ interaction }: Mock): number =>
  Object.keys(interaction.request.headers ?? {}).length;

const lineOf = ({ method, path }: RelayedRequest): string => `${method} ${maskSecrets(path)}`;

/** Hands out each interaction once. Those with equal requests answer in the order of the list. */
class Script {
  readonly received: RelayedRequest[] = [];
  readonly #unused: Set<Mock>;
  readonly #unanswered = new Set<RelayedRequest>();
  readonly #repeated = new Set<RelayedRequest>();

  constructor(private readonly mocks: readonly Mock[]) {
    this.#unused = new Set(mocks);
  }

  async answer(request: RelayedRequest, url: string): Promise<Reply> {
    this.received.push(request);
    this.#unanswered.add(request);
    const replies = await Promise.all(this.mocks.map((mock) => mock.answer(request, url)));
    const fitting = this.mocks.filter((_, index) => replies[index] !== undefined);
    const most = Math.max(...fitting.map(demandsOf));
    const next = fitting.find((mock) => demandsOf(mock) === most && this.#unused.has(mock));
    if (next === undefined) {
      if (fitting.length > 0) this.#repeated.add(request);
      return REFUSAL;
    }
    this.#unused.delete(next);
    this.#unanswered.delete(request);
    return replies[this.mocks.indexOf(next)]!;
  }

  /** What went wrong, if anything. */
  async findings(): Promise<string[]> {
    const lines: string[] = [];
    const missing = new Set(this.#unused);
    for (const request of [...this.#unanswered].slice(0, 20)) {
      if (this.#repeated.has(request)) {
        lines.push(`${lineOf(request)} was sent more than once for an interaction.`);
        continue;
      }
      let closest: { mock: Mock; flaws: string[] } | undefined;
      for (const mock of this.#unused.size > 0 ? this.#unused : this.mocks) {
        const flaws = await Mock.flaws(mock.interaction, () => request);
        if (flaws && flaws.length < (closest?.flaws.length ?? Infinity)) closest = { mock, flaws };
      }
      if (closest === undefined) lines.push(`${lineOf(request)} was not expected.`);
      else if (closest.flaws.length === 0) lines.push(`${lineOf(request)} was not awaited.`);
      else lines.push(...closest.flaws);
      if (closest !== undefined) missing.delete(closest.mock);
    }
    for (const { declared, interaction } of missing) {
      const { method, path } = declared.stored.request;
      const which = this.mocks.length > 1 ? ` for "${interaction.description}"` : '';
      lines.push(`${method} ${path} was never sent${which}.`);
    }
    return lines;
  }
}

/** Runs `call` against a mock provider, which must receive each request once and no other. */
export async function testHttp<Result>(
  expected: readonly HttpInteraction[],
  call: (url: string) => Result,
  locate: (error: Error) => Error,
): Promise<Tested<Awaited<Result>>> {
  const mocks: Mock[] = [];
  try {
    try {
      for (const interaction of expected) {
        await checkExamples('request', interaction.request);
        await checkExamples('response', interaction.response);
        mocks.push(await Mock.open(interaction));
      }
    } catch (error) {
      throw locate(error as Error);
    }
    const script = new Script(mocks);
    const relay = await openRelay((request): Promise<Reply> => script.answer(request, relay.url));
    const [outcome] = await Promise.allSettled([(async () => await call(relay.url))()]);
    await relay.close();

    // A wrong request is answered with a 500. What the client makes of that is only the symptom.
    const cause: unknown = outcome.status === 'rejected' ? outcome.reason : undefined;
    const findings = await script.findings();
    if (findings.length > 0) throw locate(mismatch(findings, mocks, script.received, cause));
    if (outcome.status === 'rejected') throw cause;
    return { result: outcome.value, interactions: mocks.map(({ declared }) => declared.stored) };
  } finally {
    for (const mock of mocks) mock.close();
  }
}
