import { expectTypeOf } from 'vitest';
import type { MockFile, MockMember, MockModel, Template } from './index.js';

expectTypeOf<Parameters<Template>>().toEqualTypeOf<[file: MockFile]>();
expectTypeOf<MockFile['mocks'][number]>().toEqualTypeOf<MockModel>();
expectTypeOf<MockMember['kind']>().toEqualTypeOf<'method' | 'async' | 'property'>();
expectTypeOf(async () => 'code').toExtend<Template>();

// @ts-expect-error: a template gives code
export const silent: Template = () => {};

// @ts-expect-error: the model is read-only
export const meddling: Template = (file) => (file.preamble = '');
