import type { Guard } from '../environment/guard.js';
import type { TestFile } from './test-file.js';

/** A pool may outlive a test file, so these last as long as the worker. */
interface WorkerState {
  file?: TestFile;
  guard?: Guard;
}

const KEY = Symbol.for('@kit/db/worker');

/** Kept on `process`, because vitest may load this module anew for each file. */
export function workerState(): WorkerState {
  return ((process as { [KEY]?: WorkerState })[KEY] ??= {});
}
