import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { decodeText } from '@kit/core';
import { parse } from 'dotenv';
import { targetsIn, type Target } from './targets.js';
import type { Environment, VariableMap } from './variables.js';

const ENV_FILE = /^\.env($|[._-])|\.env$/;
/** No program loads such a file. Its database is guarded all the same, since defaults in code copy it. */
export const SAMPLE_FILE = /\b(example|sample|template|dist)\b[^/\\]*$/;
const SIZE_LIMIT = 2 ** 20;
const REFERENCE = /\$\{(\w+)(?::?-([^}]*))?\}|\$(\w+)/g;
const DEEPEST_REFERENCE = 5;

/** A folder, and those above it up to the top of its repository if it is in one. */
function foldersFrom(start: string): string[] {
  const folders = [start];
  for (let folder = start; !existsSync(join(folder, '.git')); folders.push(folder)) {
    if (dirname(folder) === folder) return [start];
    folder = dirname(folder);
  }
  return folders;
}

function envFilesIn(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder)
    .filter((name) => ENV_FILE.test(name))
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => {
      // Password managers make .env a pipe, and Python a folder.
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats?.isFile() && stats.size <= SIZE_LIMIT;
    });
}

function read(path: string): Environment {
  let bytes = Buffer.alloc(0);
  try {
    bytes = readFileSync(path);
    return parse(decodeText(bytes, path));
  } catch {
    // What Kit may not read, the application may not either. A legacy code page it reads as this does.
    return parse(bytes);
  }
}

function expand(text: string, env: Environment, depth = 0): string {
  if (depth === DEEPEST_REFERENCE || text.length > SIZE_LIMIT) return '';
  return text.replace(REFERENCE, (_, braced?: string, otherwise?: string, bare?: string) =>
    expand(env[braced ?? bare ?? ''] || (otherwise ?? ''), env, depth + 1),
  );
}

/** The databases that the environment names, and those in the project's `.env` files. */
export function ambientTargets(root: string, ambient: Environment, map?: VariableMap): Target[] {
  const folders = new Set(
    [root, process.cwd()].flatMap((each) => [...foldersFrom(each), join(each, 'prisma')]),
  );
  const inFiles = [...folders].flatMap((folder) => {
    const paths = envFilesIn(folder);
    const base = paths.includes(join(folder, '.env')) ? read(join(folder, '.env')) : {};
    return paths.flatMap((path) => {
      // A file such as .env.test may change one part, and leave the others to .env.
      const written = { ...base, ...read(path) };
      const known = { ...ambient, ...written };
      const expanded = Object.fromEntries(
        Object.entries(written).map(([name, value]) => [name, expand(value ?? '', known)]),
      );
      // Not every loader expands references.
      return [expanded, written].flatMap((env) => targetsIn(env, relative(root, path), map));
    });
  });
  const isSample = ({ source }: Target): number => Number(SAMPLE_FILE.test(source));
  const all = [...inFiles, ...targetsIn(ambient, 'the environment', map)].sort(
    (a, b) => isSample(a) - isSample(b),
  );
  const key = ({ source: _, ...place }: Target): string => JSON.stringify(place);
  return all.filter((each, at) => all.findIndex((other) => key(other) === key(each)) === at);
}
