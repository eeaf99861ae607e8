import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import type { Step } from '../template.js';
import { readSource, type SqlSource } from './read-source.js';
import { ScriptRun } from './run-script.js';
import { Session } from './session.js';
import { WholeServer } from './whole-server.js';

const MOST_NAMED = 5;
const READ_AT_ONCE = 2 ** 20;

function some(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function labelOf({ layout, scripts, unseen }: SqlSource): string {
  const count = new Set(scripts.map(({ path }) => path)).size;
  const left =
    unseen.length === 0 ? '' : ` (not ${some(unseen)}, which ${layout.name} does not run)`;
  return `${layout.name}, ${count} file${count === 1 ? '' : 's'}${left}`;
}

async function hashOf({ layout, scripts }: SqlSource): Promise<string> {
  const hash = createHash('sha256').update(layout.name);
  for (const { path, parts, isBare, placeholder } of scripts) {
    const { size } = statSync(path);
    hash.update(
      JSON.stringify([isBare, placeholder?.source, parts?.map(({ text }) => text) ?? size]),
    );
    if (parts !== undefined) continue;
    if (size <= READ_AT_ONCE) hash.update(readFileSync(path));
    else
      for await (const chunk of createReadStream(path, { highWaterMark: READ_AT_ONCE }))
        hash.update(chunk as Buffer);
  }
  return hash.digest('hex');
}

/** One file that holds only `select 1`, named by itself, asks for an empty database. */
function isPlaceholder({ folder }: SqlSource): boolean {
  return folder.isOneFile && folder.has(folder.files[0]!, /^\s*select\s+\d+\s*(;\s*)?$/i);
}

function stampOf({ scripts }: SqlSource): string {
  const stats = scripts.map(({ path }) => statSync(path, { throwIfNoEntry: false }));
  return JSON.stringify(stats.map((each) => [each?.size, each?.ctimeMs]));
}

async function run({ folder, layout, scripts }: SqlSource, url: string): Promise<void> {
  const session = await Session.open(url);
  const server = new WholeServer(session);
  try {
    for (const script of scripts) {
      const name = folder.nameOf(script.path);
      const run = new ScriptRun(session, server, script, name, layout);
      await run.run();
      if (layout.sharesSession || script.keepsSession) continue;
      if (run.changesDefaults) await session.reconnect();
      else await session.send('discard all', { name, item: { text: '', line: 1 } });
    }
    await session.wait();
  } finally {
    session.close();
  }
  if (server.sparedRoles.size > 0)
    console.log(`Kit: left these roles as the server has them: ${some([...server.sparedRoles])}`);
  if (server.madeRoles.length > 0)
    console.log(
      `Kit: made the roles that ${folder.nameOf(folder.isOneFile ? folder.files[0]! : '')} names: ${some(server.madeRoles)}`,
    );
}

/** A file or a folder of SQL, as a step that is cached by its content. */
export async function sqlStep(path: string, root: string, option: Step['option']): Promise<Step> {
  const source = await readSource(path, root, option);
  const stamp = stampOf(source);
  return {
    option,
    label: labelOf(source),
    hash: await hashOf(source),
    mayDoNothing: isPlaceholder(source),
    hasChanged: () => stampOf(source) !== stamp,
    run: (url) => run(source, url),
  };
}
