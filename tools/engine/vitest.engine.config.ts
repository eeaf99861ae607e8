import { defineConfig } from 'vitest/config';

const root = `${import.meta.dirname}/../..`;

function project(name: string, folder: string, include: string, globalSetup: string[]) {
  const limits = { testTimeout: 180_000, hookTimeout: 180_000 };
  return { test: { name, root: `${root}/${folder}`, include: [include], globalSetup, ...limits } };
}

// `*.engine.ts` needs a container engine, or a program that npm cannot supply. `*.image.ts` needs
// a registry too. They share one engine and count its containers, so they run one file at a time.
export default defineConfig({
  root,
  test: {
    maxWorkers: 1,
    projects: [
      project('engine-packages', 'packages', '*/src/**/*.engine.ts', ['db/test/server.ts']),
      project('engine-users', 'apps/users', 'src/**/*.engine.ts', ['test/servers.ts']),
      project('images', 'packages', '*/src/**/*.image.ts', []),
    ],
  },
});
