// Nx can name one variable as an input but not a family, so it hashes what this script prints.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function envFilesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => /^\.env(\.|$)|^\..*\.env$/.test(entry.name) && entry.isFile())
    .map(({ name }) =>
      createHash('sha256')
        .update(name)
        .update(readFileSync(join(folder, name)))
        .digest('hex'),
    )
    .sort();
}

/** `today`, or a project's folder in hex where Nx is too old to hash the .env files that it loads. */
const [, extra] = process.argv;
const own = Object.entries(process.env).filter(([name]) => name.startsWith('KIT_'));
console.log(
  JSON.stringify([
    ...[process.version, process.platform, process.arch],
    // A missing golden file passes elsewhere.
    Boolean(process.env.CI),
    own.sort(),
    extra === 'today'
      ? new Date().toISOString().slice(0, 10)
      : extra && ['.', Buffer.from(extra, 'hex').toString()].map(envFilesIn),
    // An exploring fuzz run must never come from the cache.
    process.env.KIT_FUZZ_TIME && Math.random(),
  ]),
);
