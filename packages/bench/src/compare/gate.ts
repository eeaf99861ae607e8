import { UsageError } from '@kit/core';
import type { Results } from '../format/parse.js';
import { namesWhere, otherConfigNote } from './notes.js';
import { percent } from './output/figures.js';
import type { Table } from './tables.js';

export interface Gate {
  /** The limit, as a fraction. */
  failAbove: number;
  verdict: 'passed' | 'failed' | 'undecided';
  regressions: { name: string; unit: string; delta: number }[];
  message: string;
}

export function parseLimit(text: string): number {
  if (/^\d+(\.\d+)?%$/.test(text)) return parseFloat(text) / 100;
  throw new UsageError(
    `--fail-above takes a percentage with its sign, such as 20%, not "${text}".`,
  );
}

/** Fails on a change for the worse that is both significant and at least `failAbove`. */
export function judge(
  tables: readonly Table[],
  files: readonly Results[],
  failAbove: number,
): Gate {
  const regressions = tables.flatMap(({ unit, better, rows }) =>
    rows.flatMap(({ name, change }) => {
      if (!change?.significant) return [];
      const worse = better === 'lower' ? change.delta : -change.delta;
      // 120 against 100 reaches 20%, however the division rounds.
      return worse > 0 && worse >= failAbove - 1e-12 ? { name, unit, delta: change.delta } : [];
    }),
  );
  const gate = (verdict: Gate['verdict'], message: string): Gate => {
    return { failAbove, verdict, regressions, message };
  };
  const limit = `${Number((failAbove * 100).toPrecision(12))}%`;
  if (regressions.length > 0) {
    const each = regressions.map(({ name, unit, delta }) => `${name} ${percent(delta)} ${unit}`);
    return gate('failed', `Failed: significantly worse by ${limit} or more: ${each.join(', ')}.`);
  }
  const failed = files.findLast(({ failure }) => failure !== undefined);
  if (failed !== undefined) {
    return gate(
      'undecided',
      `Not passed: ${failed.file} is from a run that failed. Fix that first.`,
    );
  }
  const apart = otherConfigNote(tables);
  if (apart !== undefined) return gate('undecided', `Not passed: ${apart}`);
  const erring = namesWhere(tables, (row) => row.change?.moreErrors === true);
  if (erring.length > 0) {
    return gate(
      'undecided',
      `Not passed: more samples have errors in ${erring.join(', ')}. Find their cause.`,
    );
  }
  const thin = namesWhere(tables, (row) => row.change?.enoughSamples === false);
  if (thin.length > 0) {
    return gate(
      'undecided',
      `Not passed: too few samples to detect a change in ${thin.join(', ')}. ` +
        'Take at least 4 for each file; --count 10 is better.',
    );
  }
  return gate('passed', `Passed: nothing is significantly worse by ${limit} or more.`);
}
