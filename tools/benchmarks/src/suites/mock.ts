import assert from 'node:assert/strict';
import type { TestScope } from '@kit/core';
import { expectCall, mock } from '@kit/mock';
import * as strong from 'strong-mock';
import mockito from 'ts-mockito';
import { expect, vi } from 'vitest';
import { mock as extendedMock } from 'vitest-mock-extended';
import { duration, interleave, timeEach } from '../measure.js';
import type { Row, Suite } from '../suite.js';

const CALLS = 10;
const TESTS_IN_A_SAMPLE = 1000;
const ROUNDS = 15;

interface Repository {
  find(query: unknown): string;
}

type Query = () => unknown;

function exercise(repository: Repository, query: Query): void {
  for (let i = 0; i < CALLS; i++) assert.equal(repository.find(query()), 'Alice');
}

const tests = {
  Kit(query: Query): void {
    const hooks: (() => void)[] = [];
    const t = { task: {}, onTestFinished: (hook: () => void) => hooks.push(hook) };
    const repository = mock<Repository>(t as unknown as TestScope);
    expectCall(() => repository.find(query()))
      .returns('Alice')
      .times(CALLS);
    exercise(repository, query);
    for (const hook of hooks) hook();
  },
  'strong-mock'(query: Query): void {
    const repository = strong.mock<Repository>();
    strong
      .when(() => repository.find(query()))
      .thenReturn('Alice')
      .times(CALLS);
    exercise(repository, query);
    strong.verify(repository);
  },
  'ts-mockito'(query: Query): void {
    const repository = mockito.mock<Repository>();
    mockito.when(repository.find(mockito.deepEqual(query()))).thenReturn('Alice');
    exercise(mockito.instance(repository), query);
    mockito.verify(repository.find(mockito.deepEqual(query()))).times(CALLS);
  },
  'vi.fn'(query: Query): void {
    const find = vi.fn<Repository['find']>().mockReturnValue('Alice');
    exercise({ find }, query);
    expect(find).toHaveBeenCalledTimes(CALLS);
    expect(find).toHaveBeenCalledWith(query());
  },
  'vitest-mock-extended'(query: Query): void {
    const repository = extendedMock<Repository>();
    repository.find.mockReturnValue('Alice');
    exercise(repository, query);
    expect(repository.find.mock.calls).toHaveLength(CALLS);
    expect(repository.find.mock.lastCall).toEqual([query()]);
  },
};

type Library = keyof typeof tests;

async function compare(what: string, query: Query, peers: Library[]): Promise<Row[]> {
  const contenders = ['Kit' as const, ...peers].map((name) => [
    name,
    () => timeEach(TESTS_IN_A_SAMPLE, () => tests[name](query)),
  ]);
  const times = await interleave(
    ROUNDS,
    Object.fromEntries(contenders) as Record<Library, () => Promise<number>>,
  );
  return peers.map((peer) => ({
    what,
    kit: duration(times.Kit),
    peer: `${peer}, ${duration(times[peer])}`,
    ratio: times.Kit / times[peer],
  }));
}

export default {
  title: 'Mocks',
  method: `
One test's worth of work: make a mock, expect a call, make that call ${CALLS} times, and verify. Kit
also copies each call's arguments and notes the source lines of the mock and the expectation. Those
two stack traces take up to half of its time, and are why it is slower than strong-mock. Its
scope is a stand-in, so vitest's cost of running one \`onTestFinished\` hook is not included. Nor is
the call to a vi.fn() by which, under vitest, each call learns its place in the order of calls. Each
figure is the median of ${ROUNDS} interleaved samples of ${TESTS_IN_A_SAMPLE} tests.`,
  async run() {
    const user = (): unknown => ({ id: 1, name: 'Alice', roles: ['admin'] });
    return [
      ...(await compare('An object argument', user, ['strong-mock'])),
      ...(await compare('A number argument', () => 1, [
        'strong-mock',
        'ts-mockito',
        'vi.fn',
        'vitest-mock-extended',
      ])),
    ];
  },
} satisfies Suite;
