import { readFileSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AnyFunction } from './signatures.js';

interface Position {
  file: string;
  line: number;
  column: number;
}

function positionOf(frame: string): Position | undefined {
  const location = frame.endsWith(')')
    ? frame.slice(frame.indexOf('(') + 1, -1)
    : frame.replace(/^\s*at (async )?/, '');
  const [, path, line, column] = /^(.+):(\d+):(\d+)$/.exec(location) ?? [];
  if (path === undefined) return undefined;
  const file = path.startsWith('file:') ? fileURLToPath(path) : path;
  return isAbsolute(file) ? { file, line: Number(line), column: Number(column) } : undefined;
}

/** A place in the user's code. V8 formats a stack, source maps and all, only when it is read. */
export class Site {
  /** The line that called `entry`. Each frame between that and the capture costs a microsecond. */
  static declaration(entry: AnyFunction, depth = 1): Site {
    const trace = {};
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = depth;
    Error.captureStackTrace(trace, entry);
    Error.stackTraceLimit = stackTraceLimit;
    return new Site(trace);
  }

  /** The calls that led to `entry`, which a library may have made on the user's behalf. */
  static call(entry: AnyFunction): Site {
    return Site.declaration(entry, 12);
  }

  private constructor(private readonly trace: { readonly stack?: string }) {}

  get frames(): string[] {
    return String(this.trace.stack)
      .split('\n')
      .filter((line) => /^\s+at /.test(line));
  }

  #position(): Position | undefined {
    const positions = this.frames.map(positionOf).filter((position) => position !== undefined);
    return positions.find(({ file }) => !/[\\/]node_modules[\\/]/.test(file)) ?? positions[0];
  }

  toString(): string {
    const position = this.#position();
    if (position === undefined) return 'an unknown line';
    return `${relative(process.cwd(), position.file).replaceAll('\\', '/')}:${position.line}`;
  }

  /** The `repo` of `const repo = mock(t)` or `{ repo: mock(t) }`: the name that the user knows. */
  variableName(): string | undefined {
    const position = this.#position();
    if (position === undefined) return undefined;
    try {
      const line = readFileSync(position.file, 'utf8').split('\n')[position.line - 1] ?? '';
      const before = line.slice(0, position.column - 1).slice(-200);
      return (/([\w$]+)(?:: [\w$<>.]+)? = $/.exec(before) ?? /([\w$]+): $/.exec(before))?.[1];
    } catch {
      return undefined;
    }
  }
}
