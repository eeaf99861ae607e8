import { escapeRegExp } from '@kit/core';
import type { Folder } from '../folder.js';
import { sectionsOf, type Part, type Script } from '../script.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

export const FORMATTED = /^\s*--\s*liquibase formatted/i;
const CHANGESET = /^[ \t]*--[ \t]*changeset[ \t]+(.*)/gim;
const ATTRIBUTE = /\s(\w+):(?:"([^"]*)"|(\S+))/g;
const PLACEHOLDER = /\$\{[^{}\s"']+\}/;

/** With no context or label chosen, Liquibase runs all but those that require one with `@`. */
export function applies({
  dbms = 'all',
  ignore,
  context,
  contextfilter = context,
}: Attributes): boolean {
  const names = dbms
    .toLowerCase()
    .split(',')
    .map((name) => name.trim());
  const wanted = names.filter((name) => !name.startsWith('!'));
  const isForPostgres =
    wanted.length === 0 || wanted.includes('postgresql') || wanted.includes('all');
  const needsContext =
    contextfilter?.split(',').every((each) => each.trim().startsWith('@')) ?? false;
  return isForPostgres && !names.includes('!postgresql') && ignore !== 'true' && !needsContext;
}

/** A precondition that only stops the run, or warns, does not change what a good run builds. */
export function refuseConditional(
  folder: Folder,
  file: string,
  { onfail, onerror, runorder, runwith }: Attributes,
): void {
  if (/mark_ran|continue/i.test(`${onfail} ${onerror}`))
    folder.refuse(
      file,
      'a precondition decides whether a changeset runs, and Kit does not check those.',
    );
  if ((runorder ?? runwith) !== undefined)
    folder.refuse(file, 'Kit does not follow runOrder and runWith.');
}

export function changeScript(
  folder: Folder,
  file: string,
  part: Part,
  { enddelimiter, runintransaction }: Attributes,
): Script {
  const delimiter = enddelimiter?.replace(/\\[nr]/g, '').trim();
  const isOwn = delimiter && delimiter !== ';';
  return {
    path: folder.pathOf(file),
    parts: isOwn
      ? sectionsOf(
          part,
          new RegExp(
            `${/^\w/.test(delimiter) ? '^[ \\t]*' : '(?<!\\*)'}${escapeRegExp(delimiter)}[ \\t]*$`,
            'gim',
          ),
        )
      : [part],
    isBare: runintransaction === 'false',
    placeholder: PLACEHOLDER,
  };
}

function attributesIn(text: string): Attributes {
  return Object.fromEntries(
    [...text.matchAll(ATTRIBUTE)].map(([, name, quoted, bare]) => [
      name!.toLowerCase(),
      quoted ?? bare,
    ]),
  );
}

/** The changesets of a SQL file. One that is not formatted is a single changeset. */
export function sqlChangelog(folder: Folder, file: string): Script[] {
  const part = folder.read(file);
  if (!FORMATTED.test(part.text)) return [changeScript(folder, file, part, {})];
  const unread = /^[ \t]*--[ \t]*(ignoreLines|include(All)?[ \t]+(file|path)):/im.exec(
    part.text,
  )?.[1];
  if (unread !== undefined) folder.refuse(file, `Kit does not follow "--${unread}".`);
  return sectionsOf(part, CHANGESET).flatMap((changeset) => {
    const attributes = attributesIn(changeset.marker?.[1] ?? '');
    if (changeset.marker === undefined || !applies(attributes)) return [];
    const preconditions = /^[ \t]*--[ \t]*preconditions\b.*/im.exec(changeset.text)?.[0] ?? '';
    refuseConditional(folder, file, { ...attributes, ...attributesIn(preconditions) });
    return [changeScript(folder, file, changeset, attributes)];
  });
}
