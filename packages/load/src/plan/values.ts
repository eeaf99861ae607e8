import { inspect } from 'node:util';
import { parseDuration, type Duration } from '@kit/core';

export function wrong(option: string, wanted: string, value: unknown): TypeError {
  return new TypeError(
    `load() needs "${option}" to be ${wanted}, but got ${inspect(value, { depth: 0 })}.`,
  );
}

export function numberIn(option: string, value: unknown, least: number, most: number): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  throw wrong(option, `a number from ${least} to ${most}`, value);
}

export function durationOf(option: string, value: Duration | undefined): number {
  return parseDuration(value!, `"${option}" of load()`);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
