export type { MockFile, MockMember, MockModel, Template } from './model/types.js';
