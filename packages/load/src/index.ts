export { load } from './load.js';
export type { LoadOptions } from './options.js';
export type { LoadReport } from './report/types.js';
export type { VirtualUser } from './scenario/types.js';
