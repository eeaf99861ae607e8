import { ambientTargets } from '../environment/env-files.js';
import type { GuardRules } from '../environment/guard.js';
import type { Environment } from '../environment/variables.js';
import type { ServerOptions } from './options.js';

/** What a runner's adapter asks of a run. */
export interface RunOrders {
  options: ServerOptions;
  root: string;
  /** The variables as they were before any global set-up. */
  ambient: Environment;
  warmsRollback: boolean;
  /** Whether the runner may go on while a server starts from a snapshot, which leaves nothing to build. */
  mayOverlap?: boolean;
}

export function rulesOf({ options, root, ambient }: RunOrders): GuardRules {
  const { env: map = {}, allowConnectionsTo: allowed = [] } = options;
  return { targets: ambientTargets(root, ambient, map), allowed, map };
}
