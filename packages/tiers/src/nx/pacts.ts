import { posix } from 'node:path';
import { globOf, type Tier } from '../file-names.js';
import { inWorkspace } from './inputs.js';
import { pactRoles, type PactRole } from './pact-roles.js';
import type { Project, Target } from './targets.js';

type Targets = Record<string, Target>;

interface Writer {
  root: string;
  target: string;
}

const holds = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(`${folder}/`);
const verifies = (role: PactRole): boolean =>
  role.reads.length > 0 || role.readsUnknown || role.isUnclear;

/** Makes pacts the outputs of a target, and gives that target's name. */
function addWriter(targets: Targets, tier: Tier, role: PactRole, isAlone: boolean): string {
  const test = targets[`test:${tier}`]!;
  // In CI the run checks the pacts. A pass from the cache would put its own over those that differ.
  if (!process.env.CI) test.inputs?.push('!{projectRoot}/pacts/**/*');
  // Nx restores a folder whole, so the cache of one tier would undo the pacts of another.
  const writer = { ...test, cache: test.cache && isAlone, outputs: ['{projectRoot}/pacts'] };
  if (!verifies(role)) {
    targets[`test:${tier}`] = writer;
    return `test:${tier}`;
  }
  // Two services may consume each other. Writing apart from verifying keeps that from being a cycle.
  const name = `write-pacts:${tier}`;
  targets[name] = {
    ...writer,
    options: { ...test.options, env: { ...test.options.env, KIT_PACTS: 'write' } },
  };
  test.dependsOn = [...test.dependsOn, name];
  return name;
}

function addReader(
  test: Target,
  role: PactRole,
  writers: readonly Writer[],
  files: readonly string[],
): void {
  const writes = ({ root }: Writer, path: string): boolean =>
    holds(posix.join(root, 'pacts'), path);
  const awaited = writers.filter(
    (writer) =>
      role.readsUnknown || role.isUnclear || role.reads.some((path) => writes(writer, path)),
  );
  const isHashed = (path: string): boolean =>
    writers.some((writer) => writes(writer, path)) || files.some((file) => holds(path, file));
  // Nx cannot see a broker, a path outside the workspace, or a file that git ignores.
  if (role.readsUnknown || !role.reads.every(isHashed)) test.cache = false;

  test.dependsOn = [
    ...test.dependsOn,
    ...awaited.map(({ root, target }) => ({ projects: [`directory:${root}`], target })),
  ];
  test.inputs &&= [
    ...test.inputs,
    // Hashed once the consumers have run, unlike the files below, which serve `nx affected` too.
    ...(awaited.length > 0 ? [{ dependentTasksOutputFiles: '**/pacts/*.json' }] : []),
    ...role.reads
      .filter(isHashed)
      .map((path) => inWorkspace(path, files.includes(path) ? '' : '*')),
    ...awaited.map(({ root }) => inWorkspace(root, globOf('contract'))),
  ];
}

/** Makes pacts the outputs of their consumers, and the inputs of the providers that verify them. */
export function wirePacts(
  projects: readonly (Project & { targets: Targets })[],
  files: readonly string[],
): void {
  const wired = projects.map(({ targets, ...project }) => {
    const { root } = project;
    const roles = [...pactRoles(project)];
    return { root, targets, roles: roles.filter(([tier]) => `test:${tier}` in targets) };
  });
  const writers = wired.flatMap(({ root, targets, roles }) =>
    roles
      .filter(([, role]) => role.writes)
      .map(([tier, role], _index, all) => ({
        root,
        target: addWriter(targets, tier, role, all.length === 1),
      })),
  );
  for (const { targets, roles } of wired) {
    for (const [tier, role] of roles) {
      if (verifies(role)) addReader(targets[`test:${tier}`]!, role, writers, files);
    }
  }
}
