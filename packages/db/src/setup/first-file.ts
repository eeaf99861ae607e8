import { createRequire } from 'node:module';
import type { TestProject } from 'vitest/node';

export function ownFile(specifier: string): string {
  return createRequire(import.meta.url)
    .resolve(specifier)
    .replaceAll('\\', '/');
}

/** Has a project load a set-up file before its own, and to its end before the next. */
export function putFirst({ config, vitest }: TestProject, file: string): void {
  config.setupFiles = [file, ...config.setupFiles];
  config.sequence.setupFiles = vitest.config.sequence.setupFiles = 'list';
}

export function putKitFirst(project: TestProject): void {
  // Vite's runner runs an installed file once for each worker, unless it is told to inline it.
  const query = project.config.experimental.viteModuleRunner === false ? '' : '?inline';
  const file = ownFile('#first-setup-file') + query;
  if (!project.config.setupFiles.includes(file)) putFirst(project, file);
}
