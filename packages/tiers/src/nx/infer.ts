import { posix } from 'node:path';
import { sorterOf, type Includes } from '../file-names.js';
import { configIn, onlyListsConfigs, type Projects, type Read } from '../workspace/projects.js';
import { unconfiguredTests } from '../workspace/unconfigured.js';
import { wirePacts } from './pacts.js';
import { sharedInputs, type NamedInputs } from './shared.js';
import { targetsOf, type Project, type Target } from './targets.js';

/** A workspace, as far as its targets follow from it. */
interface Workspace {
  /** Those that git does not ignore. */
  files: readonly string[];
  projects: Projects;
  read: Read;
  /** What the configs add to their tiers, by the root of the project. */
  includes?: ReadonlyMap<string, Includes>;
  namedInputs?: NamedInputs;
  seesIgnored?: boolean;
  dependsOn: unknown[];
}

export interface Inferred extends Project {
  targets: Record<string, Target>;
}

export function inferProjects(workspace: Workspace): Inferred[] {
  const { projects, read, dependsOn } = workspace;
  const shared = {
    ...sharedInputs(projects, read, workspace.namedInputs),
    seesIgnored: workspace.seesIgnored,
  };
  const inferred: Inferred[] = [];
  for (const [root, files] of projects) {
    const config = configIn(files);
    const isList = config !== undefined && onlyListsConfigs(read(posix.join(root, config)));
    const includes = workspace.includes?.get(root) ?? {};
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
