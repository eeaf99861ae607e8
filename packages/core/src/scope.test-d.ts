import type { TestContext as NodeContext } from 'node:test';
import { expectTypeOf, type TestContext } from 'vitest';
import type { AnyScope, TestScope } from './index.js';
import { suiteScope } from './suite.js';

expectTypeOf<TestContext>().toExtend<TestScope>();
expectTypeOf<keyof TestScope>().toEqualTypeOf<'task' | 'onTestFinished'>();
expectTypeOf<NodeContext>().toExtend<AnyScope>();
expectTypeOf<{ name: string }>().not.toExtend<AnyScope>();
expectTypeOf(suiteScope).toEqualTypeOf<() => TestScope>();
