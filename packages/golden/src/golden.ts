import { basename, relative } from 'node:path';
import { callSite, checkOptions, checkScope, NameClaims, pointAt, type TestScope } from '@kit/core';
import { compare, type Difference } from './compare.js';
import { GoldenFile } from './files.js';
import { checkNoSkippedTwin, recordUse, updateCommand, updateMode } from './runner.js';
import { contentOf } from './value/content.js';
import { Rules, type Redaction } from './value/rules.js';

export interface GoldenOptions {
  /** Tells the files of one test apart. Default: none for the first, then 2, 3 and so on. */
  name?: string;
  /** What changes from run to run: JSON paths, patterns, and the rules of `scrub`. */
  redact?: readonly Redaction[];
  /** JSON paths of arrays whose order means nothing. They are stored sorted. */
  unordered?: readonly string[];
}

/** Editors diff `actual` and `expected` themselves, which takes too long past this. */
const LONGEST_ATTACHED = 20_000;

const claims = new NameClaims();

function mismatch(t: TestScope, file: string, { report, expected, actual }: Difference): Error {
  const error = new Error(
    `The value does not match ${file}\n\n${report}\n\nIf the value is right, run: ${updateCommand(t)}`,
  );
  if (!expected || !actual || expected.length + actual.length > LONGEST_ATTACHED) return error;
  return Object.assign(error, { expected, actual, showDiff: false });
}

function check(t: TestScope, value: unknown, options: GoldenOptions): void {
  const content = contentOf(value, new Rules(options.redact, options.unordered));
  const claim = claims.claim('golden', t, options.name);
  const file = new GoldenFile(t.task.file.filepath, claim.stem);
  const stored = file.read(content.kind);
  const path = relative(process.cwd(), file.path((stored ?? content).kind));
  const difference = stored && compare(stored, content, path);

  if (stored === undefined || difference !== undefined) {
    const mode = updateMode(t);
    if (difference !== undefined && mode !== 'all') throw mismatch(t, path, difference);
    if (mode === 'none') {
      throw new Error(
        `The golden file ${path} is missing, and this run writes none, as in CI. ` +
          `Write it, then commit it: ${updateCommand(t)}`,
      );
    }
    checkNoSkippedTwin(t);
    file.write(content);
    console.log(`Kit wrote ${relative(process.cwd(), file.path(content.kind))}`);
    recordUse(t, basename(file.path(content.kind)));
  } else recordUse(t, basename(path));
  // Only now, so that another try inside vi.waitFor() meets the same file.
  claim.keep();
}

/**
 * Compares a value with its file under `testdata/`, beside the test. A string is stored as text, a
 * `Uint8Array` as bytes, and anything else as JSON. `vitest -u` updates the file. A missing file
 * is written, except in CI, where the test fails.
 *
 * @example
 * await golden(t, response.body, { name: 'created', redact: ['$.token', scrub.timestamps] });
 */
export async function golden(
  t: TestScope,
  value: unknown,
  options: GoldenOptions = {},
): Promise<void> {
  checkScope('golden', t);
  checkOptions('golden', options, ['name', 'redact', 'unordered']);
  try {
    check(t, value, options);
  } catch (error) {
    throw error instanceof Error ? pointAt(callSite(golden), error) : error;
  }
}
