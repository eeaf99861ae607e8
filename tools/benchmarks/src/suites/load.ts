import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type { TestScope } from '@kit/core';
import { load, type LoadOptions, type LoadReport } from '@kit/load';
import { duration, interleave, median } from '../measure.js';
import type { Row, Suite } from '../suite.js';

interface Server {
  url: string;
  requests(): Promise<number>;
}

const require = createRequire(import.meta.url);
const autocannon = require('autocannon') as (
  options: object,
) => Promise<{ '2xx': number; duration: number; latency: { p50: number } }>;

async function withServer<Value>(
  delay: number,
  use: (server: Server) => Promise<Value>,
): Promise<Value> {
  const child = fork(new URL('../load/server.js', import.meta.url), [String(delay)]);
  const next = async (): Promise<number> => (await once(child, 'message'))[0] as number;
  try {
    const url = `http://127.0.0.1:${await next()}`;
    return await use({ url, requests: () => (child.send('count'), next()) });
  } finally {
    child.disconnect();
  }
}

/** Gives the run, and the function that ends its test. */
function start(options: LoadOptions): [Promise<LoadReport>, () => Promise<void>] {
  let end!: () => Promise<void>;
  const t = { task: { name: 'load' }, onTestFinished: (hook: typeof end) => (end = hook) };
  return [load(t as unknown as TestScope, options), end];
}

async function throughput({ url }: Server): Promise<Row> {
  const { kit, peer } = await interleave(7, {
    kit: async () =>
      (await start({ url, connections: 10, duration: '3s', warmUp: '1s' })[0]).throughput,
    peer: async () => {
      const result = await autocannon({ url, connections: 10, duration: 3, sampleInt: 100 });
      return result['2xx'] / result.duration;
    },
  });
  const perSecond = (value: number): string => `${Math.round(value).toLocaleString('en')} a second`;
  return {
    what: 'Requests on 10 connections',
    kit: perSecond(kit),
    peer: `autocannon ${perSecond(peer)}`,
    ratio: kit / peer,
  };
}

async function fixedRate({ url }: Server): Promise<Row> {
  const { p50 } = (await start({ url, rate: 50, duration: '5s' })[0]).latency;
  const { latency } = await autocannon({ url, overallRate: 50, duration: 5 });
  return {
    what: 'Error of the median, at 50 a second against a delay of 100 ms',
    kit: duration(p50),
    peer: `the delay; autocannon reports ${duration(latency.p50)}`,
    ratio: Math.abs(p50 / 100 - 1),
  };
}

async function memory(server: Server): Promise<Row> {
  const [report, end] = start({ url: server.url, connections: 10, duration: '5m' });
  const [early, late]: [number[], number[]] = [[], []];
  for (let sent = 0; sent < 1_000_000; sent = await server.requests()) {
    if (sent >= 200_000 && sent < 300_000) early.push(process.memoryUsage.rss());
    if (sent >= 900_000) late.push(process.memoryUsage.rss());
    await Promise.race([sleep(100), report]);
  }
  // Ending the test is what stops the run, and load() objects to that.
  await end().catch(() => undefined);
  const megabytes = (samples: number[]): string => `${Math.round(median(samples) / 2 ** 20)} MB`;
  return {
    what: 'Resident memory near a million requests',
    kit: megabytes(late),
    peer: `itself near 250,000: ${megabytes(early)}`,
    ratio: median(late) / median(early),
  };
}

export default {
  title: 'Load tests',
  method:
    'The server is another process that parses nothing, so the generator is the bottleneck. ' +
    'Throughput is the median of 7 rounds of 3 s, with both generators warm. The other rows are one run each.',
  async run() {
    const flat = await withServer(0, memory);
    return [await withServer(0, throughput), await withServer(100, fixedRate), flat];
  },
} satisfies Suite;
