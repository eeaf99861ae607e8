export { load } from './load.js';
export type { LoadOptions } from './plan/options.js';
export type { LoadReport } from './report/types.js';
export type { VirtualUser } from './plan/scenario.js';
