import { createRequire } from 'node:module';
import { join } from 'node:path';

const OLDEST = '22.6';

function versionIn(workspaceRoot: string): string {
  const load = createRequire(join(workspaceRoot, 'nx.json'));
  return (load('nx/package.json') as { version: string }).version;
}

export function hasNx(workspaceRoot: string, oldest: string): boolean {
  return versionIn(workspaceRoot).localeCompare(oldest, 'en', { numeric: true }) >= 0;
}

/** An older Nx crashes on Kit's inputs. */
export function checkNxVersion(workspaceRoot: string): void {
  if (hasNx(workspaceRoot, OLDEST)) return;
  throw new Error(
    `@kit/tiers needs Nx ${OLDEST} or later, and this workspace has ${versionIn(workspaceRoot)}. Run ` +
      '`nx migrate latest`. Until then, tiers() works with plain vitest: `vitest run --project unit`.',
  );
}
