export type { PostgresOptions } from './setup/options.js';
export { postgres } from './setup/plugin.js';
