import { createRequire } from 'node:module';
import type { TestProject } from 'vitest/node';

export function ownFile(specifier: string): string {
  return createRequire(import.meta.url)
    .resolve(specifier)
    .replaceAll('\\', '/');
}

/** Has a project load Kit's set-up file before its own, and to its end before the next. */
export function putKitFirst({ config, vitest }: TestProject): void {
  // vitest runs an installed file once for each worker, unless it is told to inline it.
  const file = `${ownFile('#first-setup-file')}?inline`;
  if (!config.setupFiles.includes(file)) config.setupFiles = [file, ...config.setupFiles];
  config.sequence.setupFiles = vitest.config.sequence.setupFiles = 'list';
}
