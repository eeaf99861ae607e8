import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { readText } from '@kit/core';
import { parsePact, type PactInteraction, type ParsedPact } from './parse-pact.js';

export const LARGEST_PACT = 32 * 1024 * 1024;
const MARKS_A_PROJECT = /^(package\.json|project\.json|vite(st)?\.config\.[cm]?[jt]s)$/;

/** The project that owns a test file. It is not the working directory when vitest runs several. */
export function projectRoot(testFile: string | undefined): string {
  for (let path = testFile; path !== undefined && dirname(path) !== path; path = dirname(path)) {
    if (readdirSync(dirname(path)).some((name) => MARKS_A_PROJECT.test(name))) return dirname(path);
  }
  return process.cwd();
}

function filesAt(path: string): string[] {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => /^[^.].*\.json$/i.test(name));
  return names.sort().map((name) => join(path, name));
}

function read(path: string, name: string): ParsedPact {
  if (statSync(path).size > LARGEST_PACT) {
    throw new Error(`${name} is over 32 MiB, the limit for a pact. Use smaller examples.`);
  }
  return parsePact(readText(path, name), name);
}

/** The interactions of a pact that must be the provider's, and must hold some. */
export function interactionsOf(
  provider: string,
  pact: ParsedPact,
  name: string,
): PactInteraction[] {
  if (pact.provider !== provider) {
    throw new Error(`${name} is a pact for "${pact.provider}", not for "${provider}".`);
  }
  if (pact.interactions.length > 0) return pact.interactions;
  throw new Error(`${name} has no interactions. Run the consumer's tests, or delete the pact.`);
}

/** The provider's interactions. Each path must hold some, or a consumer would go unchecked. */
export function findInteractions(
  provider: string,
  paths: readonly string[],
  root: string,
): PactInteraction[] {
  const found = new Map<string, PactInteraction[]>();
  for (const given of paths) {
    const path = resolve(root, given);
    const pacts = filesAt(path).map((file) => ({ file, ...read(file, relative(root, file)) }));
    if (pacts.length === 0) {
      throw new Error(
        `There is no pact file at ${path}. Run the consumer's tests first, or correct the path.`,
      );
    }
    const own = pacts.filter((pact) => pact.provider === provider);
    if (own.length === 0) {
      const others = [...new Set(pacts.map((pact) => `"${pact.provider}"`))].join(', ');
      throw new Error(
        `${given} has no pact for "${provider}", only for ${others}. Use the name that the consumer uses.`,
      );
    }
    for (const pact of own) {
      found.set(pact.file, interactionsOf(provider, pact, relative(root, pact.file)));
    }
  }
  return [...found.values()].flat();
}
