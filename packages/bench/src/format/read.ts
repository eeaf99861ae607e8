import { statSync } from 'node:fs';
import { messageOf, readText, UsageError } from '@kit/core';
import { parseResults, type Results } from './parse.js';

const LARGEST_MB = 64;

function textOf(file: string): string {
  try {
    if (statSync(file).size <= LARGEST_MB * 2 ** 20) return readText(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') throw new UsageError(`${file} does not exist.`);
    throw new UsageError(code ? `cannot read ${file}: ${messageOf(error)}` : messageOf(error));
  }
  throw new UsageError(`${file} is larger than ${LARGEST_MB} MB, the limit for results.`);
}

export function readResults(file: string): Results {
  return parseResults(textOf(file), file);
}
