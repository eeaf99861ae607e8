import { createRequire } from 'node:module';
import type { TestProject } from 'vitest/node';

export function ownFile(specifier: string): string {
  return createRequire(import.meta.url)
    .resolve(specifier)
    .replaceAll('\\', '/');
}

/** vitest runs an installed set-up file once for each worker, unless it is told to inline it. */
export function inlined(specifier: string): string {
  return `${ownFile(specifier)}?inline`;
}

/** Has a project load Kit's set-up file before its own, and to its end before the next. */
export function putKitFirst({ config, vitest }: TestProject): void {
  const file = inlined('#first-setup-file');
  if (!config.setupFiles.includes(file)) config.setupFiles = [file, ...config.setupFiles];
  config.sequence.setupFiles = vitest.config.sequence.setupFiles = 'list';
}
