import { inferProjects } from '../src/nx/infer.js';

/** The targets of a workspace with these files, by the roots of its projects. */
export async function targetsIn(files: Record<string, string>, more = {}): Promise<any> {
  const projects = await inferProjects({
    files: Object.keys(files),
    read: (path) => files[path] ?? '',
    includesOf: () => ({}),
    dependsOn: [],
    ...more,
  });
  return Object.fromEntries(projects.map(({ root, targets }) => [root, targets]));
}

export const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, '']));
