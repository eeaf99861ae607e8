import type { ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { drive, listen } from '../../test/harness.js';
import { planOf } from '../plan/plan.js';
import { Recorder } from '../record/recorder.js';
import { driveAtRate } from './at-rate.js';
import { loadAutocannon } from './autocannon.js';

loadAutocannon();

describe.for([{ rate: 40 }, { users: 1 }, { connections: 1 }])('%j', (mode) => {
  const options = { ...mode, duration: 500 };

  test('sends the request as given, and counts what the server saw', async (t) => {
    const seen = new Set<string>();
    const server = await listen(t, async (request, response) => {
      const { method, url, headers } = request;
      seen.add([method, url, headers.key, headers['content-type'], await text(request)].join(' '));
      response.end();
    });
    const request = { method: 'delete', headers: { Key: 'k' }, body: { name: 'é' } };
    const { requests, latency } = await drive({ ...options, ...request, url: `${server.url}/a?b` });
    expect([...seen]).toEqual(['DELETE /a?b k application/json {"name":"é"}']);
    const all = server.requests;
    expect(requests).toEqual({ planned: all, ok: all, failed: 0, timedOut: 0, dropped: 0 });
    expect(latency.min).toBeGreaterThan(0);
  });

  test('counts bad statuses, hang-ups and halves of responses', async (t) => {
    const sent = { ok: 0, redirect: 0, cut: 0 };
    const { url } = await listen(t, (request, response, nth) => {
      sent[(['ok', 'redirect', 'cut', 'cut'] as const)[nth % 4]!]++;
      if (nth % 4 === 0) response.end('ok');
      else if (nth % 4 === 1) response.writeHead(302).end();
      else if (nth % 4 === 2) request.socket.end();
      else request.socket.end('HTTP/1.1 200 OK\r\ncontent-length: 50\r\n\r\nhalf');
    });
    const { requests, errors } = await drive({ ...options, url });
    expect(requests).toMatchObject({ ok: sent.ok, failed: sent.redirect + sent.cut, timedOut: 0 });
    expect(requests.planned).toBe(sent.ok + sent.redirect + sent.cut);
    expect(errors['status 302']).toBe(sent.redirect);
  });

  test('a server may close each connection, and give an expected status', async (t) => {
    let answered = 0;
    const { url } = await listen(t, (_request, response) => {
      response.writeHead(404, { connection: 'close' }).end(() => answered++);
    });
    const { requests } = await drive({ ...options, url, status: 404 });
    await expect.poll(() => answered).toBe(requests.planned);
    expect(requests).toMatchObject({ ok: answered, failed: 0 });
  });

  test('a timeout is counted, and is in the latencies', async (t) => {
    const { url } = await listen(t, (_request, response) => response.write('never ends'));
    const { requests, latency } = await drive({ ...options, url, duration: 200, timeout: 150 });
    expect(requests.timedOut).toBe(requests.planned);
    expect(latency.min).toBeGreaterThanOrEqual(150);
  });

  test('the warm-up is left out', async (t) => {
    const server = await listen(t, (_request, response, nth) => {
      response.writeHead(nth === 1 ? 500 : 200).end();
    });
    const { requests } = await drive({ ...options, url: server.url, warmUp: 300 });
    expect(requests.failed).toBe(0);
    expect(requests.planned).toBeLessThan(server.requests);
  });
});

test('at a rate, every request that is due in a pause shows its wait', async (t) => {
  // Nothing is answered until the last request, due at 450 ms, has come.
  const held: ServerResponse[] = [];
  const { url } = await listen(t, (_request, response) => {
    if (held.push(response) === 10) for (const each of held) each.end();
  });
  const { requests, latency } = await drive({ url, rate: 20, duration: 500 });
  expect(requests.ok).toBe(10);
  expect(latency.max).toBeGreaterThanOrEqual(450);
  expect(latency.p50).toBeGreaterThanOrEqual(200);
  expect(latency.mean).toBeGreaterThanOrEqual(225);
});

test('starts that are over a second late, or beyond 10,000 at once, are dropped', async () => {
  async function dropped(rate: number, time: number) {
    const plan = planOf({ url: 'http://127.0.0.1:1', rate, duration: 1000 });
    const recorder = new Recorder(plan.shape);
    recorder.time = () => time;
    const { signal } = new AbortController();
    const isDone = () => recorder.finish().generator.due === rate;
    const held = expect.poll(isDone, { timeout: 20_000 }).toBe(true).then();
    await driveAtRate({ plan, recorder, signal }, () => held, false);
    return recorder.finish().errors;
  }
  expect(await dropped(10, 1250)).toEqual({ 'the generator was over 1 s late': 3 });
  expect(await dropped(10_005, 1000)).toEqual({ '10000 were under way already': 5 });
});
