import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { folder, listen } from '../test/harness.js';
import { load, type LoadOptions, type VirtualUser } from './index.js';

const block = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

beforeEach(() => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  return () => log.mockRestore();
});

test('plain load goes on while the test blocks its own event loop', async (t) => {
  const server = await listen(t, (_request, response, nth) => {
    if (nth === 1) block(1500);
    response.end();
  });
  const progress = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  t.onTestFinished(() => progress.mockRestore());
  const report = await load(t, { url: server.url, rate: 20, duration: '2s', name: 'blocked' });
  expect(report.requests).toEqual({ planned: 40, ok: 40, failed: 0, timedOut: 0, dropped: 0 });
  expect(report.latency.max).toBeGreaterThanOrEqual(1500);
  expect(progress).toHaveBeenCalledWith(expect.stringMatching(/ of 2 s, \d+ ok, .*: blocked/));
  expect(console.log).toHaveBeenCalledWith(expect.stringContaining('40 planned: 40 ok'));
});

test('a missed threshold fails at the line of the call, and the files are written', async (t) => {
  const { url } = await listen(t, (_request, response) => setTimeout(() => response.end(), 20));
  const out = { json: join(folder(t), 'a.json'), html: join(folder(t), 'a.html') };
  const options = { url, connections: 2, duration: 500, thresholds: { p95: 10 }, out };
  const error = await load(t, options).catch((thrown) => thrown);
  expect(error.message).toMatch(/p95 is [\d.,]+ ms; allowed: at most 10 ms/);
  expect(/\n +at .*/.exec(error.stack)?.[0]).toContain('load.integration.test.ts');
  expect(JSON.parse(readFileSync(out.json, 'utf8'))).toMatchObject({ passed: false });
  expect(readFileSync(out.html, 'utf8')).toContain('<span class="failed">failed</span>');
});

test.for([
  { connections: 1 },
  { rate: 20 },
  { users: 1, scenario: (user: VirtualUser) => user.get('/').then(() => user.think('1m')) },
])('%j ends with its test, and fails it', async (mode, t) => {
  const server = await listen(t, () => {});
  let end = async () => {};
  const scope = { task: { name: 'a' }, onTestFinished: (hook: typeof end) => (end = hook) };
  const running = load(scope as never, { ...mode, url: server.url, duration: '1h' });
  await expect.poll(() => server.requests, { timeout: 20_000 }).toBeGreaterThan(0);
  await expect(end()).rejects.toThrow('The test ended while load() was running');
  await expect(running).rejects.toThrow('The test ended');
  await expect.poll(() => server.open, { timeout: 20_000 }).toBe(0);
});

test("a run that cannot fit in the test's timeout is refused", async (t) => {
  const { url } = await listen(t);
  await expect(load(t, { url, rate: 1, duration: '1m' })).rejects.toThrow(
    'would run for 60 s, but the test times out after 30 s',
  );
});

test.for(['users', 'connections'])(
  '%s that hang since the warm-up fail the run',
  async (kind, t) => {
    const { url } = await listen(t, (_request, response, nth) => nth > 2 && response.end());
    const options = { url, [kind]: 3, warmUp: 300, duration: 300, timeout: 1200 };
    await expect(load(t, options)).rejects.toThrow('2 timed out');
  },
);

test.for<[string, Partial<LoadOptions>]>([
  ['a bug of mine', { scenario: () => Promise.reject(new Error('a bug of mine')) }],
  ['a whole number', { users: 0.5 }],
])('a run that ends with "%s" replaces the last report', async ([message, change], t) => {
  const { url } = await listen(t);
  const out = Object.fromEntries(
    ['json', 'html', 'bench'].map((kind) => [kind, join(folder(t), kind)]),
  );
  const text = (kind) => readFileSync(out[kind]!, 'utf8');
  const options = { url, users: 1, duration: 500, scenario: (user) => user.get('/'), out };
  await load(t, options);
  const running = load(t, { ...options, ...change });
  expect(JSON.parse(text('json')).problems).toEqual(['The run has not ended.']);
  await expect(running).rejects.toThrow(message);
  expect(JSON.parse(text('json'))).toMatchObject({
    passed: false,
    problems: [expect.stringContaining(message)],
  });
  expect([text('html'), text('bench')]).toEqual([
    expect.stringContaining(message),
    expect.stringContaining('--- FAIL'),
  ]);
});

test.for([200, 304, 204])(
  'connections take a 103 for no answer, and read a %i',
  async (status, t) => {
    const server = await listen(t, (_request, response) => {
      response.writeEarlyHints({ link: '</a.css>; rel=preload' });
      response.writeHead(status, { 'content-length': 2 }).end('ok');
    });
    const { statuses } = await load(t, { url: server.url, connections: 2, duration: 300, status });
    expect(statuses).toEqual({ [status]: server.requests });
  },
);

describe('a scenario', () => {
  test("keeps each user's cookies, and records rates and trends", async (t) => {
    const { url } = await listen(t, ({ headers: { cookie }, url }, response) => {
      if (!cookie?.includes('id='))
        response.setHeader('set-cookie', `id=${url!.slice(1)}; Domain=shop.test`);
      response.end(cookie);
    });
    const [seen, ids] = [new Set(), new Set()];
    const report = await load(t, {
      url,
      headers: { host: 'www.shop.test', cookie: 'theme=dark' },
      users: 2,
      duration: '1s',
      scenario: async (user) => {
        const { body } = await user.get<string>(`/${user.id}`);
        seen.add(`${user.id}: ${body}`);
        user.rate('logged in', ids.has(user.id));
        user.trend('cookie length', body.length);
        ids.add(user.id);
      },
      thresholds: {
        rates: { 'logged in': { min: 0.5 } },
        trends: { 'cookie length': { max: 16 } },
      },
    });
    expect(seen).toEqual(
      new Set([0, 1].flatMap((id) => [`${id}: theme=dark`, `${id}: theme=dark; id=${id}`])),
    );
    expect(report.trends['cookie length']).toMatchObject({ min: 10, max: 16 });
    expect(report.timeline[0]!.users).toBe(2);
  });

  test('keeps a token, and has figures for each step, under fake timers too', async (t) => {
    const { url } = await listen(t, ({ url, headers }, response, nth) => {
      const body =
        url === '/api/login?a=1' ? { token: `t${nth}` } : [headers.token, headers.shared];
      response.setHeader('content-type', 'application/json').end(JSON.stringify(body));
    });
    vi.useFakeTimers();
    t.onTestFinished(() => void vi.useRealTimers());
    const users = new Set<number>();
    const { steps, checks, requests } = await load(t, {
      url: `${url}/api/`,
      headers: { shared: 'yes' },
      users: 1,
      stages: [{ duration: '1s', users: 3 }],
      thresholds: { steps: { list: { p99: '9s' } } },
      scenario: async (user) => {
        users.add(user.id);
        const { token } = (await user.post<{ token: string }>('/login?a=1')).body;
        const { body } = await user.get('/users', { name: 'list', headers: { token } });
        user.check('own token', String(body) === `${token},yes`);
        await user.think(20);
      },
    });
    expect(Object.keys(steps)).toEqual(['POST /api/login', 'list']);
    expect(steps['POST /api/login']!.requests.ok + steps.list!.requests.ok).toBe(requests.planned);
    expect(checks).toEqual({ 'own token': { passed: steps.list!.requests.ok, failed: 0 } });
    expect([...users]).toEqual([0, 1, 2]);
  });

  test('a failed step ends its pass, and is counted', async (t) => {
    const { url } = await listen(t, (_request, response, nth) => {
      response.writeHead(nth === 1 ? 500 : 200, { 'content-type': 'application/json' });
      response.end(nth === 2 ? '{' : '{}');
    });
    const finished: number[] = [];
    const { errors } = await load(t, {
      url,
      users: 1,
      duration: '1s',
      thresholds: { errorRate: 0.9 },
      scenario: (user) => user.get('/').then(() => finished.push(user.pass)),
    });
    expect(errors).toEqual({ 'status 500': 1, 'a body that is not valid JSON': 1 });
    expect(finished[0]).toBe(2);
  });

  test('at a rate, a generator that falls behind fails the run', async (t) => {
    const { url } = await listen(t);
    const json = join(folder(t), 'a.json');
    const scenario = (user: VirtualUser) => (user.pass === 0 && block(1200), user.get('/'));
    const options = { url, rate: 20, duration: 500, scenario, thresholds: { errorRate: 0.99 } };
    await expect(load(t, { ...options, out: { json } })).rejects.toThrow('could not keep up');
    const { generator, requests, latency } = JSON.parse(readFileSync(json, 'utf8'));
    expect(generator.due).toBe(10);
    expect(requests.dropped).toBeGreaterThanOrEqual(3);
    expect(requests.ok === 0 || latency.min >= 750).toBe(true);
  });

  const failures: [string, LoadOptions['scenario']][] = [
    ['a bug of mine', () => Promise.reject(new Error('a bug of mine'))],
    ['checks of "never" is 0%', async (user) => user.check('never', false)],
    ['true or false, but got Promise', async (user) => user.check('a', sleep(0) as never)],
    ['from 0 to 1e12, but got NaN', async (user) => user.trend('a', NaN)],
    ['No user got through', (user) => user.think('1m')],
    ['No responses', async () => {}],
    ['hung on something other than a step', () => new Promise(() => {})],
    ['a path that starts with "/"', (user) => user.get('users')],
    [
      'more than 100 checks',
      async (user) => Array.from({ length: 101 }, (_, i) => user.check(`${i}`, true)),
    ],
  ];
  test.for(failures)('fails with: %s', async ([message, scenario], t) => {
    const { url } = await listen(t);
    const options = { url, users: 2, duration: 200, timeout: 100, scenario };
    await expect(load(t, options)).rejects.toThrow(message);
  });
});
