import { inferProjects } from '../src/nx/infer.js';
import { sortIntoProjects } from '../src/workspace/projects.js';

/** The targets of a workspace with these files, by the roots of its projects. */
export function targetsIn(texts: Record<string, string>, more = {}): any {
  const files = Object.keys(texts);
  const read = (path: string) => texts[path] ?? '';
  const projects = sortIntoProjects(files, read);
  const inferred = inferProjects({ files, projects, read, dependsOn: [], ...more });
  return Object.fromEntries(inferred.map(({ root, targets }) => [root, targets]));
}

export const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, '']));
