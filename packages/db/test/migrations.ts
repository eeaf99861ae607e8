import { relative } from 'node:path';
import type { TestContext } from 'vitest';
import { readSource } from '../src/setup/migrations/read-source.js';
import { folderWith } from './files.js';

type Files = Record<string, string | Buffer>;

/** Writes the files under `folder`, and reads `path`. */
export async function sourceOf(t: TestContext, files: Files, folder = 'm', path = folder) {
  const entries = Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]);
  const root = folderWith(t, Object.fromEntries(entries));
  return {
    ...(await readSource(`${root}/${path}`, root, 'migrations')),
    base: `${root}/${folder}`,
  };
}

/** The layout, what runs (with its text, if only parts do) and what is left. */
export async function read(t: TestContext, files: Files, path = 'm', folder = 'm') {
  const { layout, scripts, unseen, base } = await sourceOf(t, files, folder, path);
  const runs = scripts.map(({ path, parts, isBare }) =>
    [
      relative(base, path),
      ...(isBare ? ['bare'] : []),
      ...(parts ?? []).map(({ text }) => text.trim()).filter(Boolean),
    ].join(' | '),
  );
  return { layout: layout.name, runs, unseen };
}

/** The same in one line, or the first line of the refusal. */
export function outcome(t: TestContext, files: Files, folder = 'm') {
  return read(t, files, folder, folder).then(
    ({ layout, runs, unseen }) =>
      `${layout}: ${runs.join(', ')}${unseen.length > 0 ? `; unseen: ${unseen.join(', ')}` : ''}`,
    ({ message }) => message.split('\n')[0],
  );
}

export const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, '']));
export const journal = (...tags: string[]) =>
  JSON.stringify({ dialect: 'postgresql', entries: tags.map((tag) => ({ tag })) });
export const formatted = (text: string) => `--liquibase formatted sql\n${text}`;
