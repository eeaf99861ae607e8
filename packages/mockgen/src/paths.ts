import { existsSync, statSync, type Stats } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

/** With forward slashes, as the compiler and generated files spell paths on every system. */
export function slashed(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

export function relativePath(from: string, to: string): string {
  return slashed(relative(from, to)) || '.';
}

/** Whether the absolute `path` is `folder` or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  const start = slashed(folder);
  return `${slashed(path)}/`.startsWith(start.endsWith('/') ? start : `${start}/`);
}

export function isInstalled(path: string): boolean {
  return /[\\/]node_modules([\\/]|$)/.test(path);
}

/** Whether a source is written as a path, and not as the name of a package. */
export function isPath(source: string): boolean {
  return /^(\.\.?([\\/]|$)|\/|[a-z]:[\\/])/i.test(source);
}

export function* ancestors(folder: string): Generator<string> {
  for (let at = folder; ; at = dirname(at)) {
    yield at;
    if (dirname(at) === at) return;
  }
}

export function findUp(folder: string, name: string): string | undefined {
  return [...ancestors(folder)].map((at) => join(at, name)).find((path) => existsSync(path));
}

export function statOf(path: string): Stats | undefined {
  return existsSync(path) ? statSync(path) : undefined;
}
