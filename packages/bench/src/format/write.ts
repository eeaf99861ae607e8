import { cpus } from 'node:os';
import { packageName } from '@kit/core';

const GO_WORDS: Record<string, string> = { win32: 'windows', x64: 'amd64', ia32: '386' };
// Readers of the format take no exponent and no separators.
const NUMBER = new Intl.NumberFormat('en', { useGrouping: false, maximumSignificantDigits: 7 });

/** A name as the format needs it: one field, which does not start in lower case. */
export function goName(name: string): string {
  return name
    .trim()
    .replace(/[\s\p{Cc}]+/gu, '_')
    .replace(/^\p{Ll}/u, (first) => first.toUpperCase());
}

/** The lines that say where the results after them were measured. */
export function configLines(): string {
  const config = {
    goos: GO_WORDS[process.platform] ?? process.platform,
    goarch: GO_WORDS[process.arch] ?? process.arch,
    pkg: packageName(),
    cpu: cpus()[0]?.model,
    node: process.versions.node,
  };
  return Object.entries(config)
    .flatMap(([key, value]) =>
      typeof value === 'string' ? `${key}: ${value.trim().replace(/\s+/g, ' ')}\n` : [],
    )
    .join('');
}

/** One sample. `values` is keyed by unit. */
export function resultLine(
  name: string,
  iterations: number,
  values: Record<string, number>,
): string {
  const pairs = Object.entries(values).map(([unit, value]) => `${NUMBER.format(value)} ${unit}`);
  return `${[`Benchmark${name}`, iterations, ...pairs].join('\t')}\n`;
}

/** Marks the results as those of a failed run, as `go test` does. */
export function failureLine(name: string): string {
  return `--- FAIL: Benchmark${name}\n`;
}
