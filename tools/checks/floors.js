// Checks that every floor in the manual exists, and that ESLint, as configured, refuses what it should.
import { existsSync } from 'node:fs';
import { ESLint } from 'eslint';
import { FLOORS, PAGE } from '../eslint/floors.js';

const eslint = new ESLint({
  overrideConfig: { languageOptions: { parserOptions: { project: false } } },
  ruleFilter: ({ ruleId }) => /^(kit\/|no-restricted-)/.test(ruleId),
});

function fail(problem) {
  console.error(problem);
  process.exitCode = 1;
}

/** A file that need not exist, its code, and a part of the complaint, if there must be one. */
const CASES = [
  ['load/src/record/new.ts', "import '../plan/shape.js';"],
  ['load/src/record/new.ts', "import type { A } from '../report/types.js';", 'not below record/'],
  ['load/src/record/new.ts', "export { a } from '../report/types.js';", 'not below record/'],
  ['load/src/record/new.ts', "await import('../report/types.js');", 'not below record/'],
  ['load/src/record/new.ts', "type A = import('../report/types.js').A;", 'not below record/'],
  ['load/src/record/deep/new.ts', "import '../../report/types.js';", 'not below record/'],
  ['load/src/record/new.ts', "import '../load.js';", 'load.ts -> '],
  ['load/src/record/new.ts', "import '../unlisted/a.js';", 'not below record/'],
  ['load/src/unlisted/new.ts', '', 'has no floor'],
  ['unlisted/src/folder/new.ts', '', 'has no floor'],
  ['fuzz/src/http/new.ts', "import '../fake/observe.js';", 'not below http/'],
  ['db/src/client/new.ts', "import '../vitest.js';", 'not below client/'],
  ['db/src/client/new.ts', "import '../broker/protocol.js';"],
  ['db/src/client/new.ts', "import '../broker/broker.js';", "in the broker's thread"],
  ['load/src/plan/values.ts', "import './request.js';", 'closes a circle'],
  ['load/src/plan/values.ts', 'await import(`./request.js`);', 'closes a circle'],
  ['load/src/record/new.ts', 'await import(`../report/types.js`);', 'not below record/'],
  ['load/src/record/new.ts', 'await import(`../report/${name}.js`);', 'cannot be followed'],
  ['load/src/record/new.ts', 'await import(`${url}?fresh`);'],
  ['load/src/record/new.ts', 'await import(`@kit/db`);', 'may import only'],
  ['load/src/record/new.ts', "import '#worker';", 'not below record/'],
  ['load/src/scenario/new.ts', "import '#worker';"],
  ['load/src/drive/in-worker.ts', "import '@kit/load';", 'closes a circle'],
  ['core/src/value/new.ts', "import '@kit/core/suite';", 'not below value/'],
  ['core/src/index.ts', "import '@kit/core';", 'closes a circle'],
  ['db/src/client/new.ts', "import '#broker';", "in the broker's thread"],
];

for (const [name, floors] of FLOORS) {
  const folders = [...floors.keys()];
  for (const [index, folder] of folders.entries()) {
    if (!existsSync(`packages/${name}/src/${folder}`))
      fail(`${PAGE} gives a floor to packages/${name}/src/${folder}, which does not exist.`);
    const upward = `import '../${folders[index - 1]}/a.js';`;
    if (index > 0) CASES.push([`${name}/src/${folder}/new.ts`, upward, `not below ${folder}/`]);
  }
}

for (const [file, code, complaint] of CASES) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `packages/${file}` });
  const said = messages.map(({ message }) => message).join('\n');
  if (complaint === undefined ? said !== '' : !said.includes(complaint))
    fail(
      `Of "${code}" in ${file}, ESLint should say ${complaint ?? 'nothing'}. It says: ${said || 'nothing'}`,
    );
}
