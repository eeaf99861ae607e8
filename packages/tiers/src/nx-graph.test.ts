import { expect, test } from 'vitest';
import { outsideInputs } from './nx-graph.js';

const FILES = ['a/a.ts', 'a/inner/n.ts', 'b/dist/n.js', 'bb/n.ts', 'c/n.ts', 'loose/n.ts'];

function missed({ edges = {}, target = {}, namedInputs = {} }: any) {
  const targets = { unit: { cache: true, inputs: ['default'], ...target } };
  const roots = { top: '.', a: 'a', inner: 'a/inner', b: 'b', c: 'c' };
  const graph = {
    nodes: Object.fromEntries(
      Object.entries(roots).map(([name, root]) => [name, { data: { root, targets } }]),
    ),
    dependencies: Object.fromEntries(
      Object.entries<string>(edges).map(([from, to]) => [from, [{ target: to }]]),
    ),
  };
  return [...outsideInputs({ graph, namedInputs, project: 'a', target: 'unit' }, FILES).keys()];
}

test.for([
  [{}, ['inner', 'b', 'c']],
  [{ edges: { a: 'b', b: 'c', c: 'a' } }, ['inner']],
  [{ edges: { b: 'a' } }, ['inner', 'b', 'c']],
  [{ target: { inputs: ['{workspaceRoot}/b/**/*', { fileset: '{workspaceRoot}/c' }] } }, ['inner']],
  [{ target: { inputs: [{ dependentTasksOutputFiles: '**/*.js' }] } }, ['inner', 'c']],
  [{ namedInputs: { sharedGlobals: ['{workspaceRoot}/{b,c}/**'] } }, ['inner']],
  [{ target: { inputs: [{ input: 'default', projects: ['tag:shared'] }] } }, []],
  [{ target: { cache: false } }, []],
])('with %j, the cache misses changes to %j', ([workspace, projects]) => {
  expect(missed(workspace)).toEqual(projects);
});
