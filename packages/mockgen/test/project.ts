import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '@kit/core';
import { main } from '../src/cli/main.js';
import { relativePath } from '../src/paths.js';
import { ts } from '../src/source/compiler.js';
import { walk } from '../src/walk.js';

type Files = Record<string, string | Uint8Array>;

/** A small library, and no @types, keep each compilation quick. */
export function tsconfig(options: object = {}, rest: object = {}) {
  const compilerOptions = { module: 'nodenext', strict: true, lib: ['es5'], types: [], ...options };
  return JSON.stringify({ compilerOptions, ...rest });
}

const STRICTEST = {
  noUnusedLocals: true,
  noUnusedParameters: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noPropertyAccessFromIndexSignature: true,
  noImplicitReturns: true,
  erasableSyntaxOnly: true,
  declaration: true,
  skipLibCheck: true,
};

/** A project in a temporary folder, with kit-mockgen run in process. */
export function project(t: { onTestFinished(hook: () => void): unknown }, files: Files) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'kit-mockgen-')));
  t.onTestFinished(() => rmSync(root, { recursive: true }));
  const path = (name: string) => join(root, name);
  const write = (more: Files) => {
    for (const [name, content] of Object.entries(more)) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
    }
  };
  write({ 'package.json': '{ "type": "module" }', 'tsconfig.json': tsconfig(), ...files });
  const list = () => [...walk(root, () => true)].map((file) => relativePath(root, file));
  const initial = new Set(list());

  async function run(args: string[] = [], { cwd = '.', env = {}, isTTY = false } = {}) {
    const result = { code: 0, stdout: '', stderr: '' };
    const stream = (name: 'stdout' | 'stderr') => ({
      isTTY,
      write: (text: string) => (result[name] += text),
    });
    try {
      result.code = await main(args, {
        cwd: path(cwd),
        env,
        stdout: stream('stdout'),
        stderr: stream('stderr'),
      });
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      result.code = 2;
      result.stderr += error.message;
    }
    return result;
  }

  return {
    path,
    write,
    run,
    read: (name: string) => readFileSync(path(name), 'utf8'),
    /** The files that were not there at first. */
    added: () => list().filter((name) => !initial.has(name)),
    async generate(...args: string[]) {
      const { code, stderr } = await run(args);
      if (code !== 0) throw new Error(stderr);
    },
    /** Makes the repository's own packages the project's. */
    install() {
      symlinkSync(
        fileURLToPath(new URL('../../../node_modules', import.meta.url)),
        path('node_modules'),
      );
    },
    /** The compiler's errors, under every strict setting. */
    compile(config = 'tsconfig.json') {
      const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
      const parsed = ts.getParsedCommandLineOfConfigFile(path(config), STRICTEST, host)!;
      const errors = ts.getPreEmitDiagnostics(ts.createProgram(parsed.fileNames, parsed.options));
      return ts.formatDiagnostics(errors, {
        getCanonicalFileName: String,
        getCurrentDirectory: () => root,
        getNewLine: () => '\n',
      });
    },
  };
}

export const PORTS = `
export interface UserRepository { find(id: number): Promise<string> }
export interface Mailer { send(to: string): void }
`;

export const ALL_OF_SRC = 'packages:\n  ./src:\n    config: { all: true, recursive: true }\n';
