import { parentPort, workerData } from 'node:worker_threads';
import type { Plan } from '../plan/plan.js';
import { runPlain } from './plain.js';

const measured = await runPlain(workerData as Plan, (snapshot) =>
  parentPort!.postMessage({ snapshot }),
);
parentPort!.postMessage({ measured });
