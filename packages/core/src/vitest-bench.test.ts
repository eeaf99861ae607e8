import { expect, test } from 'vitest';
import { isForVitestBench } from './vitest-bench.js';

test.for([
  [true, `import { bench, describe } from 'vitest'; bench('a', f);`],
  [true, `const { bench: measure, test } = require("vitest");\nbench.skip('a');`],
  [true, `describe('a', () => {\n  bench('a', f);\n});`],
  [false, `import { benchmark as bench } from '@kit/bench'; import 'vitest';\nbench('a', f);`],
  [false, `import { bench } from './mine.js';\nbench('a', f);`],
  [false, `import { expect } from 'vitest'; import { timed } from './mine.js'; timed('a', f);`],
  [false, ''],
] as const)('%s for %j', ([expected, source]) => expect(isForVitestBench(source)).toBe(expected));
