import { expectTypeOf, type TestContext } from 'vitest';
import type { TestScope } from './index.js';

expectTypeOf<TestContext>().toExtend<TestScope>();
expectTypeOf<keyof TestScope>().toEqualTypeOf<'task' | 'onTestFinished'>();
