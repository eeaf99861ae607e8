import { posix } from 'node:path';
import { sorterOf, type Includes } from '../file-names.js';
import { configIn, onlyListsConfigs, sortIntoProjects, type Read } from '../workspace/projects.js';
import { unconfiguredTests } from '../workspace/unconfigured.js';
import { wirePacts } from './pacts.js';
import { sharedInputs, type NamedInputs } from './shared.js';
import { targetsOf, type Project, type Target } from './targets.js';

/** A workspace, as far as its targets follow from it. */
export interface Workspace {
  /** Those that git does not ignore. */
  files: readonly string[];
  read: Read;
  includesOf(config: string): Includes | Promise<Includes>;
  namedInputs?: NamedInputs;
  seesIgnored?: boolean;
  dependsOn: unknown[];
}

export interface Inferred extends Project {
  targets: Record<string, Target>;
}

export async function inferProjects(workspace: Workspace): Promise<Inferred[]> {
  const { read, dependsOn } = workspace;
  const projects = sortIntoProjects(workspace.files, read);
  const shared = {
    ...sharedInputs(projects, read, workspace.namedInputs),
    seesIgnored: workspace.seesIgnored,
  };
  const inferred: Inferred[] = [];
  for (const [root, files] of projects) {
    const config = configIn(files);
    const isList = config !== undefined && onlyListsConfigs(read(posix.join(root, config)));
    const includes = config ? await workspace.includesOf(posix.join(root, config)) : {};
    const project: Project = {
      ...{ root, files, shared, dependsOn, includes },
      tierOf: sorterOf(includes),
      unconfigured: config && !isList ? undefined : unconfiguredTests(root, projects, read),
      read: (file) => read(posix.join(root, file)),
    };
    inferred.push({ ...project, targets: targetsOf(project) });
  }
  wirePacts(inferred, workspace.files);
  return inferred.filter(({ targets }) => Object.keys(targets).length > 0);
}
