import { refuse, suggest } from '@kit/core';
import type { Config } from '../config/config.js';
import { apply, changeFor, removal, type Change, type Output } from '../output/changes.js';
import { layOut, type PlacedMock } from '../output/layout.js';
import { findOrphans } from '../output/orphans.js';
import { Renderer } from '../output/render.js';
import { relativePath } from '../paths.js';
import { select } from '../source/select.js';
import { Sources } from '../source/sources.js';
import type { Arguments } from './arguments.js';
import { showMocks } from './show-config.js';
import type { Log, Terminal } from './terminal.js';

const VERBS = { missing: 'create', stale: 'update', orphaned: 'delete' };

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;

/** The files that hold a mock of one of these types. Each is still generated whole. */
function only(files: PlacedMock[][], names: string[]): PlacedMock[][] {
  const known = new Set(files.flat().map(({ type }) => type.name));
  for (const name of names) {
    if (!known.has(name))
      refuse('--name', `the config has no mock of "${name}".${suggest(name, known)}`);
  }
  return files.filter((mocks) => mocks.some(({ type }) => names.includes(type.name)));
}

function conclude(
  changes: Change[],
  summary: string,
  { mode }: Arguments,
  { cwd, stdout }: Terminal,
  log: Log,
): number {
  if (mode === 'write') apply(changes, cwd);
  log.clear();
  for (const { state, file } of changes) {
    const path = relativePath(cwd, file);
    if (mode === 'write')
      log.say(state === 'orphaned' ? 'info' : 'debug', `${VERBS[state]}d ${path}`);
    else stdout.write(`${mode === 'check' ? `${state}:` : `would ${VERBS[state]}`} ${path}\n`);
  }
  const changed = count(changes.length, 'file');
  if (mode === 'check' && changes.length > 0) {
    log.say('error', `${changed} out of date. Run kit-mockgen, and commit the result.`);
    return 1;
  }
  const outcome =
    changes.length === 0
      ? 'up to date'
      : `${changed} ${mode === 'write' ? 'changed' : 'to change'}`;
  log.say('info', `${summary}: ${outcome}.`);
  return 0;
}

/** Everything that needs the compiler. Nothing is written until every mock has been made. */
export async function generate(
  config: Config,
  args: Arguments,
  terminal: Terminal,
  log: Log,
): Promise<number> {
  const { cwd, env, stdout } = terminal;
  const sources = new Sources(config.folder, cwd);
  const isPartial = args.names.length > 0 && config.file !== undefined;
  const note = (text: string): void => log.say(isPartial ? 'debug' : 'info', text);
  const all = layOut(select(config, sources, note), { folder: config.folder, cwd, env });
  const files = isPartial ? only(all, args.names) : all;
  if (args.command === 'showconfig') {
    log.clear();
    stdout.write(
      showMocks(
        files.flat().filter(({ type }) => args.names.includes(type.name)),
        cwd,
      ),
    );
    return 0;
  }

  const renderer = new Renderer(config, sources, cwd);
  const outputs: Output[] = [];
  for (const mocks of files) {
    if (outputs.length % 50 === 0)
      log.progress(`Generating ${outputs.length + 1} of ${files.length}`);
    outputs.push(await renderer.render(mocks));
    for (const { type, mockName, where } of mocks)
      log.say('debug', `${where}: ${type.name} gives ${mockName}`);
  }
  if (!isPartial) for (const warning of renderer.idleRules) log.say('warn', warning);
  if (args.mode === 'print') {
    log.clear();
    stdout.write(outputs.map(({ text }) => text).join('\n'));
    return 0;
  }

  const orphans =
    config.file === undefined || isPartial
      ? []
      : findOrphans(config.file, new Set(outputs.map(({ file }) => file)));
  const changes = [
    ...orphans.map(removal),
    ...outputs.flatMap((output) => changeFor(output, config.file, cwd)),
  ];
  const summary = `${count(files.flat().length, 'mock')} in ${count(files.length, 'file')}`;
  return conclude(changes, summary, args, terminal, log);
}
