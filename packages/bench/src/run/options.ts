import { existsSync, statSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { messageOf, parseDuration, UsageError } from '@kit/core';
import { readResults } from '../format/read.js';
import { findFiles } from './find-files.js';

export interface RunOptions {
  files: string[];
  count: number;
  time: number;
  timeout: number;
  filter: RegExp;
  out?: string;
}

const MOST_SAMPLES = 10_000;

function asUsage<Value>(read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

function positiveDuration(text: string, flag: string): number {
  const ms = asUsage(() => parseDuration(text, flag));
  if (ms > 0) return ms;
  throw new UsageError(`${flag} must be more than 0.`);
}

function checkOut(out: string): void {
  if (out === '') throw new UsageError('--out needs the name of a file.');
  if (!existsSync(out)) return;
  const stats = statSync(out);
  if (!stats.isFile()) throw new UsageError(`--out needs a plain file, and ${out} is not one.`);
  const { measurements, failure } = readResults(out);
  if (stats.size === 0 || measurements.length > 0 || failure !== undefined) return;
  throw new UsageError(`${out} holds something other than results. Give --out another name.`);
}

export function parseRunOptions(args: string[]): RunOptions {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      count: { type: 'string', default: '10' },
      time: { type: 'string', default: '250ms' },
      timeout: { type: 'string', default: '2m' },
      filter: { type: 'string', default: '' },
      out: { type: 'string' },
    },
  });
  const count = /^\d+$/.test(values.count) ? Number(values.count) : 0;
  if (count < 1 || count > MOST_SAMPLES) {
    throw new UsageError(
      `--count takes a number from 1 to ${MOST_SAMPLES}, not "${values.count}".`,
    );
  }
  if (values.out !== undefined) checkOut(values.out);
  return {
    count,
    time: positiveDuration(values.time, '--time'),
    timeout: positiveDuration(values.timeout, '--timeout'),
    filter: asUsage(() => new RegExp(values.filter, 'i')),
    out: values.out,
    files: findFiles(positionals),
  };
}
