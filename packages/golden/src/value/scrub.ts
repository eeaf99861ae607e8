import { existsSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { escapeRegExp } from '@kit/core';

interface Scrubber {
  readonly pattern: RegExp;
  readonly as: string;
}

// A month, a day or an hour that cannot be is left to show.
const DAY = String.raw`(?:02-(?:0[1-9]|[12]\d)|(?!02)(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|30)|(?:0[13578]|1[02])-31)`;
const ISO = String.raw`(?<!\d)\d{4}-${DAY}[T ](?:[01]\d|2[0-4]):[0-5]\d(?::(?:[0-5]\d|60)(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?`;
const HTTP_DATE = String.raw`[A-Z][a-z]{2}, \d\d [A-Z][a-z]{2} \d{4} \d\d:\d\d:\d\d GMT`;

function tempPattern(): RegExp {
  // On macOS the temporary folder lies behind a link, and programs print either name.
  const folders = [tmpdir(), existsSync(tmpdir()) ? realpathSync(tmpdir()) : tmpdir()];
  const literal = folders.map(escapeRegExp);
  return new RegExp(String.raw`(?<![\w.-])(?:${literal.join('|')})[\\/][\w.@+~-]*[\w@+~-]`);
}

/**
 * Ready rules for `redact`.
 *
 * @example
 * await golden(t, order, { redact: [scrub.uuids, scrub.timestamps] });
 */
export const scrub: {
  readonly uuids: Scrubber;
  /** ISO 8601, Postgres and HTTP times, and `Date` objects. A date without a time stays. */
  readonly timestamps: Scrubber;
  /** The system's temporary folder and the first name under it. The rest of the path stays. */
  readonly tempPaths: Scrubber;
} = {
  uuids: {
    pattern: /(?<![\da-f])[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}(?![\da-f])/i,
    as: 'uuid',
  },
  timestamps: { pattern: new RegExp(`${ISO}|${HTTP_DATE}`), as: 'timestamp' },
  tempPaths: { pattern: tempPattern(), as: 'temp' },
};
