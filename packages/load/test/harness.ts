import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestScope } from '@kit/core';
import { runPlain } from '../src/drive/plain.js';
import type { LoadOptions } from '../src/plan/options.js';
import { planOf } from '../src/plan/plan.js';
import { Recorder } from '../src/record/recorder.js';
import type { Outcome } from '../src/record/tally.js';
import { reportOn } from '../src/report/report.js';

const ok: RequestListener = (_request, response) => void response.end('ok');

/** A server that counts its requests, and tells the handler which one it has. */
export async function listen(
  t: TestScope,
  handle: (...args: [...Parameters<RequestListener>, nth: number]) => unknown = ok,
) {
  const seen = { url: '', requests: 0, open: 0 };
  const server = createServer((request, response) => handle(request, response, ++seen.requests));
  server.on('connection', (socket) => {
    seen.open++;
    socket.on('close', () => seen.open--);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  t.onTestFinished(() => void server.close().closeAllConnections());
  seen.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return seen;
}

/** The plain drivers on this thread, with no verdict. */
export function drive(options: LoadOptions) {
  return runPlain(planOf(options), () => {});
}

/** The report on a run of one second that had these outcomes. Nothing is sent. */
export function reportOf(
  outcomes: Outcome[],
  options: Partial<LoadOptions> = {},
  more: (recorder: Recorder) => void = () => {},
) {
  const plan = planOf({ url: 'http://127.0.0.1:1/', rate: 1, duration: '1s', ...options });
  const recorder = new Recorder(plan.shape);
  recorder.time = () => 500;
  for (const outcome of outcomes) {
    recorder.planned(0);
    recorder.ended(0, outcome);
  }
  more(recorder);
  return reportOn(options.name ?? 'a run', plan, false, { measured: recorder.finish() });
}

export const took = (latency: number): Outcome => ({ kind: 'ok', latency, status: 200 });

export function folder(t: TestScope) {
  const path = mkdtempSync(join(tmpdir(), 'kit-load-'));
  t.onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}
