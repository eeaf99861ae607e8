import { expectTypeOf, type TestContext } from 'vitest';
import { load, type LoadReport } from './index.js';

declare const t: TestContext;
const url = '';

expectTypeOf(load(t, { url, rate: 1, duration: '1s' })).toEqualTypeOf<Promise<LoadReport>>();
void load(t, {
  url,
  stages: [{ duration: '1s', users: 5 }],
  scenario: async (user) => {
    expectTypeOf((await user.get('/')).body).toBeUnknown();
    expectTypeOf((await user.post<{ id: number }>('/')).body.id).toBeNumber();
    // @ts-expect-error A check is a boolean, not a function.
    user.check('a', () => true);
    // @ts-expect-error A trend is a number.
    user.trend('a', '1s');
  },
});
// @ts-expect-error There is no such threshold.
void load(t, { url, rate: 1, duration: 1, thresholds: { p98: 1 } });
// @ts-expect-error A stage ramps one thing.
void load(t, { url, stages: [{ duration: 1, rate: 1, users: 1 }] });
// @ts-expect-error A rate has no percentiles.
void load(t, { url, rate: 1, duration: 1, thresholds: { rates: { hit: { p95: 1 } } } });
