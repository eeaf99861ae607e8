export { golden, type GoldenOptions } from './golden.js';
export type { Redaction } from './value/rules.js';
export { scrub } from './value/scrub.js';
