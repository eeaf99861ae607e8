import { posix } from 'node:path';

/** The files of a workspace that git does not ignore, by the project that owns them. */
export interface Workspace {
  /** From a project's root (`.` for the workspace's own) to its files, relative to that root. */
  projects: Map<string, string[]>;
  /** The files that lie in no project below the root. */
  loose: string[];
}

const MANIFESTS = ['package.json', 'project.json'];

export function sortIntoProjects(files: readonly string[]): Workspace {
  const projects = new Map<string, string[]>([['.', []]]);
  for (const file of files) {
    const isFixture = file.split('/').includes('testdata');
    if (!isFixture && MANIFESTS.includes(posix.basename(file)))
      projects.set(posix.dirname(file), []);
  }
  for (const file of [...files].sort()) {
    let root = posix.dirname(file);
    while (!projects.has(root)) root = posix.dirname(root);
    projects.get(root)?.push(root === '.' ? file : file.slice(root.length + 1));
  }
  return { projects, loose: projects.get('.') ?? [] };
}
