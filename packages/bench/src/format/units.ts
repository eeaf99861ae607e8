/** A unit without its prefix, as benchstat shows it: `ns/op` is `sec/op`, and `MB/s` is `B/s`. */
export function baseUnit(unit: string): { unit: string; convert: (value: number) => number } {
  const word = /^([^/]*-)?(ns|MB)(?=$|[/-])/.exec(unit);
  if (word === null) return { unit, convert: (value) => value };
  const [matched, before = '', prefixed] = word;
  const after = unit.slice(matched.length);
  return prefixed === 'ns'
    ? { unit: `${before}sec${after}`, convert: (value) => value / 1e9 }
    : { unit: `${before}B${after}`, convert: (value) => value * 1e6 };
}

export function isTime(unit: string): boolean {
  return /^([^/]*-)?sec($|[/-])/.test(unit);
}

export function isRate(unit: string): boolean {
  return /\/([nuµm]?s|sec|second|min|minute|h|hour)$|^(rps|qps|tps|iops|fps)$/i.test(unit);
}

/** Such as `errors/req` or `timeouts/s`. Fewer is better, also in a rate. */
export function countsErrors(unit: string): boolean {
  return /^([^/]*[^a-z/])?(err(or)?s?|fail(s|ed|ures?)?|timeouts?|drop(s|ped)?|retries|[45]xx)(?![a-z])/i.test(
    unit.replace(/([a-z])([A-Z])/g, '$1-$2'),
  );
}
