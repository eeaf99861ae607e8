import { lstatSync, readFileSync, rmSync } from 'node:fs';
import { messageOf, refuse, writeAtomically } from '@kit/core';
import { relativePath } from '../paths.js';
import { hasHeader, isAnothers, normalized } from '../header.js';

export interface Output {
  file: string;
  text: string;
  /** The line of the config that asks for it. */
  where: string;
}

export interface Change {
  state: 'missing' | 'stale' | 'orphaned';
  file: string;
  before?: Buffer;
  after?: string;
}

function existing({ file, where }: Output, cwd: string): Buffer | undefined {
  try {
    const stats = lstatSync(file, { throwIfNoEntry: false });
    if (stats === undefined) return undefined;
    if (!stats.isFile()) throw new Error('it is a folder or a link');
    return readFileSync(file);
  } catch (error) {
    return refuse(
      where,
      `cannot write ${relativePath(cwd, file)}: ${messageOf(error)}. Change dir or filename.`,
    );
  }
}

/** What must change for an output to be up to date. Refuses a file that is not this config's. */
export function changeFor(output: Output, config: string | undefined, cwd: string): Change[] {
  const { file, text: after, where } = output;
  const before = existing(output, cwd);
  if (before === undefined) return [{ state: 'missing', file, after }];
  const text = normalized(before.toString());
  if (text.trimEnd() === after.trimEnd()) return [];
  if (hasHeader(text) && !isAnothers(text, file, config))
    return [{ state: 'stale', file, before, after }];
  const problem = hasHeader(text)
    ? 'was generated for another config, as its second line says. Delete it, or change dir or filename.'
    : 'was not written by kit-mockgen, and is left as it is. Move it, or change dir or filename.';
  return refuse(where, `${relativePath(cwd, file)} ${problem}`);
}

export function removal(file: string): Change {
  return { state: 'orphaned', file, before: readFileSync(file) };
}

function put(file: string, content: string | Buffer | undefined): void {
  if (content === undefined) rmSync(file);
  else writeAtomically(file, content);
}

/** Makes all of the changes or, if the disk refuses one, none. */
export function apply(changes: Change[], cwd: string): void {
  for (const [at, { file, after }] of changes.entries()) {
    try {
      put(file, after);
    } catch (error) {
      for (const done of changes.slice(0, at).reverse()) put(done.file, done.before);
      refuse(relativePath(cwd, file), `${messageOf(error)}. No file was changed.`);
    }
  }
}
