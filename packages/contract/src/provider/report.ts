import { stripVTControlCharacters } from 'node:util';
import { undisguised } from './redirects.js';

interface Mismatch {
  type: string;
  mismatch?: string;
  path?: string;
  expected?: unknown;
  actual?: unknown;
}

interface Failure {
  interaction: string;
  mismatch: { message?: string; mismatches?: Mismatch[] };
}

interface Finding {
  interaction: string;
  lines: string[];
}

function describe({ type, mismatch, path, expected, actual }: Mismatch): string {
  if (type === 'StatusMismatch') {
    return `status: expected ${undisguised(Number(expected))}, got ${undisguised(Number(actual))}`;
  }
  const text = mismatch ?? `${type}: expected ${String(expected)}, got ${String(actual)}`;
  // For a renamed field, the keys that are there say as much as the one that is not.
  const keys = text.includes('missing the following keys') ? ` (it has ${String(actual)})` : '';
  return stripVTControlCharacters(`${path ? `${path}: ` : ''}${text}${keys}`);
}

/** The failures in the verifier's report. Those of pending interactions do not fail its run. */
export function readReport(report: string): { failed: Finding[]; pending: Finding[] } {
  let parsed: { errors?: Failure[]; pendingErrors?: Failure[] };
  try {
    parsed = JSON.parse(report) as typeof parsed;
  } catch {
    return { failed: [{ interaction: 'Pact', lines: [report] }], pending: [] };
  }
  const findings = (failures: Failure[] = []): Finding[] =>
    failures.map(({ interaction, mismatch }) => ({
      interaction,
      lines: mismatch.mismatches?.map(describe) ?? [mismatch.message ?? JSON.stringify(mismatch)],
    }));
  return { failed: findings(parsed.errors), pending: findings(parsed.pendingErrors) };
}
