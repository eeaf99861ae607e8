import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import picomatch from 'picomatch';

type NamedInputs = Record<string, unknown[]>;

interface Project {
  root: string;
  namedInputs?: NamedInputs;
  targets?: Record<string, { cache?: boolean; inputs?: unknown[] } | undefined>;
}

/** The part of Nx's project graph that says what a task depends on. */
interface Graph {
  nodes: Record<string, { data: Project }>;
  dependencies: Record<string, { target: string }[] | undefined>;
}

export interface Task {
  graph: Graph;
  /** Those of nx.json. */
  namedInputs?: NamedInputs;
  project: string;
  target: string;
}

/** Nx stores the graph before it starts a task, for the task to read. */
export function readTask(workspaceRoot: string, project: string, target: string): Task | undefined {
  const require = createRequire(join(workspaceRoot, 'nx.json'));
  try {
    const graphs = require('nx/src/project-graph/project-graph') as {
      readCachedProjectGraph(): Graph;
    };
    const configs = require('nx/src/config/nx-json') as {
      readNxJson(root: string): { namedInputs?: NamedInputs };
    };
    const { namedInputs } = configs.readNxJson(workspaceRoot);
    return { graph: graphs.readCachedProjectGraph(), namedInputs, project, target };
  } catch {
    return undefined;
  }
}

/** The globs by which some inputs take files of any project, or undefined if that cannot be told. */
function globsOf(inputs: unknown[]): string[] | undefined {
  const globs: string[] = [];
  for (const input of inputs) {
    const fields = Object(input) as Record<string, unknown>;
    if (fields.projects !== undefined) return undefined;
    const { fileset = input, json = fileset, dependentTasksOutputFiles: outputs } = fields;
    if (typeof outputs === 'string') globs.push(posix.join('**', outputs));
    if (typeof json === 'string' && json.startsWith('{workspaceRoot}/'))
      globs.push(json.slice('{workspaceRoot}/'.length));
  }
  return globs;
}

/** Of some files of the workspace, those whose change the task's cache would surely miss, by their project. */
export function outsideInputs(task: Task, files: readonly string[]): Map<string, string[]> {
  const { nodes, dependencies } = task.graph;
  const missed = new Map<string, string[]>();
  const target = nodes[task.project]?.data.targets?.[task.target];
  if (!target?.cache) return missed;

  const hashed = new Set([task.project]);
  for (const name of hashed) for (const edge of dependencies[name] ?? []) hashed.add(edge.target);
  const named = [task, ...[...hashed].map((name) => nodes[name]?.data)].flatMap((each) =>
    Object.values(each?.namedInputs ?? {}).flat(),
  );
  const globs = globsOf([...(target.inputs ?? []), ...named]);
  if (globs === undefined) return missed;
  // Nx takes a folder for all that is in it.
  const isInput = picomatch(
    globs.flatMap((glob) => [glob, posix.join(glob, '**')]).filter(Boolean),
    { dot: true },
  );

  const innermostFirst = Object.entries(nodes).sort(
    ([, a], [, b]) => b.data.root.length - a.data.root.length,
  );
  for (const file of files) {
    const [owner] = innermostFirst.find(([, { data }]) => file.startsWith(`${data.root}/`)) ?? [];
    if (owner === undefined || hashed.has(owner) || isInput(file)) continue;
    missed.set(owner, [...(missed.get(owner) ?? []), file]);
  }
  return missed;
}
