import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { messageOf } from '@kit/core';
import type { Plan } from '../plan/plan.js';
import type { Snapshot } from '../record/recorder.js';
import type { Measured } from '../record/measured.js';
import type { OnProgress } from './recorded.js';

/** Runs plain load on a thread of its own, which is gone by the time this settles. */
export async function runInWorker(
  plan: Plan,
  signal: AbortSignal,
  onProgress: OnProgress,
): Promise<Measured> {
  const script = createRequire(import.meta.url).resolve('#worker');
  const worker = new Worker(script, { workerData: plan, execArgv: [] });
  try {
    return await new Promise((resolve, reject) => {
      const crashed = (cause: unknown): void =>
        reject(new Error(`The load generator stopped: ${messageOf(cause)}`, { cause }));
      signal.addEventListener('abort', () => reject(signal.reason as Error));
      worker
        .on('message', (message: { snapshot: Snapshot } | { measured: Measured }) =>
          'snapshot' in message ? onProgress(message.snapshot) : resolve(message.measured),
        )
        .on('error', crashed)
        .on('exit', (code) => crashed(`its thread exited with code ${code}`));
    });
  } finally {
    await worker.terminate();
  }
}
