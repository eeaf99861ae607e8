export { arg } from './arg.js';
export { calls } from './calls.js';
export { lenient, mock, spy } from './mock.js';
export { partial } from './partial.js';
export type { DropIns, Expectation, Stub } from './types.js';
export { expectCall, inOrder, when } from './when.js';
