import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestScope } from '@kit/core';
import { vi } from 'vitest';
import { main } from '../src/command.js';

/** Runs the command in this process. */
export async function kitBench(...args: string[]) {
  const printed = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text) => {
      printed[stream] += String(text);
      return true;
    }),
  );
  try {
    const code = await main(args);
    return { code, ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** Works in a new folder with these files until the test ends. */
export function inFolder(t: TestScope, files: Record<string, string | Uint8Array> = {}) {
  const [folder, before] = [mkdtempSync(join(tmpdir(), 'kit-bench-')), process.cwd()];
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  process.chdir(folder);
  t.onTestFinished(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true });
  });
  return folder;
}

/** Result lines for one benchmark. */
export function lines(name: string, values: number[], unit = 'ns/op') {
  return values.map((value) => `Benchmark${name} 100 ${value} ${unit}\n`).join('');
}

/** Samples whose median is `middle`, within 1% of it. */
export function around(middle: number, n = 10) {
  return Array.from({ length: n }, (_, i) => middle + (middle * (i - (n - 1) / 2)) / 1000);
}
