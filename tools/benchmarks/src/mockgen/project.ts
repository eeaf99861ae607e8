import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const { resolve } = createRequire(import.meta.url);
const MOCKGEN = join(dirname(resolve('@kit/mockgen/schema.json')), 'bin/kit-mockgen.js');
const TSC = resolve('typescript/lib/tsc.js');
const PER_FILE = 5;

const SHARED = `export interface Row { id: number }
export interface Page<T> { items: T[]; total: number }
export interface Closable { close(): Promise<void> }
`;

function port(n: number): string {
  return `export interface Port${n}<T extends Row = Row> extends Closable {
  readonly name: string;
  get(id: number): Promise<T | undefined>;
  get(ids: number[]): Promise<T[]>;
  list(query: { limit: number; tag${n}?: string }): Promise<Page<T>>;
  save(row: T, signal?: AbortSignal): Promise<T>;
  remove(id: number): Promise<boolean>;
  count(): number;
  onChange?: (row: T) => void;
}
`;
}

export interface PortsProject {
  /** Milliseconds to generate every mock anew. */
  generate(): Promise<number>;
  /** Milliseconds to type-check the interfaces alone. */
  typeCheck(): Promise<number>;
  remove(): void;
}

export function portsProject(interfaces: number): PortsProject {
  const root = mkdtempSync(join(tmpdir(), 'kit-bench-mockgen-'));
  const write = (name: string, text: string): void => writeFileSync(join(root, name), text);
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2023',
    strict: true,
    skipLibCheck: true,
    types: [],
  };
  mkdirSync(join(root, 'src'));
  write('package.json', '{ "type": "module" }');
  write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['src'] }));
  write('.mockgen.yaml', 'dir: mocks\npackages: { ./src: { config: { include-regex: ^Port } } }');
  write('src/shared.ts', SHARED);
  for (let first = 0; first < interfaces; first += PER_FILE) {
    const ports = Array.from({ length: PER_FILE }, (_, n) => port(first + n));
    write(
      `src/ports-${first}.ts`,
      `import type { Closable, Page, Row } from './shared.js';\n${ports.join('')}`,
    );
  }

  function time(args: string[], expected: string): number {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: root,
      encoding: 'utf8',
    });
    if (status !== 0 || !stderr.includes(expected))
      throw new Error(`${args[0]} failed:\n${stdout}${stderr}`);
    return performance.now() - start;
  }

  return {
    async generate() {
      rmSync(join(root, 'mocks'), { recursive: true, force: true });
      return time([MOCKGEN], `${interfaces} files changed`);
    },
    typeCheck: async () => time([TSC, '--noEmit'], ''),
    remove: () => rmSync(root, { recursive: true }),
  };
}
