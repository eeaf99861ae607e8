// A vitest setup file. In ordinary runs, it reports a quarantined test that fails as skipped.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { testName } from '@kit/core';
import { afterAll, beforeEach, type RunnerTask, type RunnerTestFile } from 'vitest';
import { FOLDER_VARIABLE } from '../run.js';
import { DEFAULT_FILE, faultOf, readQuarantine, today, type Entry } from './file.js';

function namesIn(task: RunnerTask): string[] {
  return task.type === 'test' ? [testName({ task })] : task.tasks.flatMap(namesIn);
}

function load(file: RunnerTestFile): { sound: Entry[]; faults: string[] } {
  // A file's name is its path from the project's root.
  const path = resolve(file.filepath.slice(0, -file.name.length), DEFAULT_FILE);
  const found = { sound: [] as Entry[], faults: [] as string[] };
  for (const entry of existsSync(path) ? readQuarantine(path) : []) {
    const isHere = entry.file === resolve(file.filepath);
    // An entry for a missing file belongs to no test file, so each reports it.
    if (!isHere && existsSync(entry.file)) continue;
    const fault = faultOf(entry, today(), namesIn(file));
    if (fault === undefined) found.sound.push(entry);
    else found.faults.push(fault);
  }
  return found;
}

// kit-flaky must see the true results. It applies the quarantine to its report.
if (process.env[FOLDER_VARIABLE] === undefined) {
  let loaded: ReturnType<typeof load> | undefined;

  beforeEach((t) => {
    const entry = (loaded ??= load(t.task.file)).sound.find(({ name }) => name === testName(t));
    if (entry === undefined || t.task.fails) return;
    // Registered first, so it runs after the checks that other helpers make when the test ends.
    t.onTestFinished(({ task: { result } }) => {
      if (result?.state !== 'fail') return;
      const note = `Quarantined until ${entry.expires} (${entry.reason}). It failed: ${result.errors?.[0]?.message}`;
      console.warn(note);
      Object.assign(result, { state: 'skip', note, errors: undefined });
    });
  });

  afterAll(() => {
    if (loaded !== undefined && loaded.faults.length > 0) throw new Error(loaded.faults.join('\n'));
  });
}
