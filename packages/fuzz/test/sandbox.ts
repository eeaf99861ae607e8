import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeAtomically } from '@kit/core';
import { vi, type TestContext } from 'vitest';

export const CORPUS = 'testdata/fuzz/a.test.ts/case';

/** A temporary folder with the file a.test.ts, whose one test can be run again and again. */
export function sandbox(t: TestContext) {
  const root = fs.mkdtempSync(join(tmpdir(), 'kit-fuzz-test-'));
  const write = (name: string, content: string | Uint8Array) =>
    writeAtomically(join(root, name), content);
  write('a.test.ts', '');
  vi.stubEnv('KIT_FUZZ_TIME', '').stubEnv('KIT_SEED', '');
  vi.stubEnv('KIT_FUZZ_CACHE', join(root, 'cache'));
  const printed: string[] = [];
  for (const method of ['log', 'warn'] as const)
    vi.spyOn(console, method).mockImplementation((line) => void printed.push(line));
  t.onTestFinished(() => {
    vi.unstubAllEnvs().restoreAllMocks();
    fs.rmSync(root, { recursive: true });
  });

  async function run<Result>(body: (t: any) => Result, { timeout = 0, name = 'case' } = {}) {
    const file = { filepath: join(root, 'a.test.ts'), tasks: [] as object[] };
    const result = { state: 'run', startTime: performance.timeOrigin + performance.now() };
    const task = { type: 'test', id: name, name, file, timeout, result };
    file.tasks.push(task);
    const hooks: (() => unknown)[] = [];
    try {
      const value = await body({
        task,
        onTestFinished: (hook: () => unknown) => hooks.unshift(hook),
      });
      result.state = 'pass';
      return value;
    } finally {
      for (const hook of hooks) await hook();
    }
  }
  const entries = () =>
    fs.existsSync(join(root, CORPUS)) ? fs.readdirSync(join(root, CORPUS)) : [];

  return {
    root,
    write,
    printed,
    run,
    entries,
    /** The error of a run that must fail. */
    fail: (...args: Parameters<typeof run>): Promise<any> =>
      run(...args).then(
        () => Promise.reject(new Error('This should have failed.')),
        (error) => error,
      ),
    /** The JSON of each saved value. */
    saved: () =>
      entries().map((name) => JSON.parse(fs.readFileSync(join(root, CORPUS, name), 'utf8')).value),
  };
}
