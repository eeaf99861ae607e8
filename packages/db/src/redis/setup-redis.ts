import { explainMissing } from '../setup/on-demand.js';
import type { GlobalSetup } from '../setup/provided.js';

/**
 * A vitest globalSetup that starts Redis, for `redis(t)`.
 *
 * @example
 * export default setupRedis();
 */
export function setupRedis(): GlobalSetup {
  return async (project) => (await import('./serve.js').catch(explainMissing)).serveRedis(project);
}
