import { expectTypeOf, type TestContext } from 'vitest';
import { golden, scrub } from './index.js';

declare const t: TestContext;

expectTypeOf(
  golden(t, 1, {
    redact: ['$.a', /a/, scrub.uuids, { ...scrub.timestamps, numbered: false }, { path: '$.b' }],
  }),
).toEqualTypeOf<Promise<void>>();
// @ts-expect-error the context comes first
void golden({ a: 1 }, t);
// @ts-expect-error a rule has a path or a pattern, not both
void golden(t, 1, { redact: [{ path: '$.a', pattern: /a/ }] });
// @ts-expect-error only paths name arrays
void golden(t, 1, { unordered: [/a/] });
