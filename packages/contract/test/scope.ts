import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { TestContext } from 'vitest';

/** A test of its own, which ends when `end` is called. Its recordings reach no reporter. */
export function standIn(name = 'a test', file = {}) {
  const hooks: (() => unknown)[] = [];
  return {
    task: { name, file, meta: {} } as any,
    onTestFinished: (hook: any) => void hooks.push(hook),
    end: async () => {
      for (const hook of hooks.splice(0).reverse()) await hook();
    },
  };
}

/** The error that `work` rejects with. */
export function errorOf(work: Promise<unknown>): Promise<any> {
  return work.then(
    () => Promise.reject(new Error('This should have failed.')),
    (error) => error,
  );
}

/** A temporary folder with these files. */
export function folderWith(t: TestContext, files: Record<string, string | Buffer> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'kit-contract-')));
  t.onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
