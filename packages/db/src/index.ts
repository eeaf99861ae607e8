export { database, type DatabaseOptions } from './database.js';
export type { Database } from './handle.js';
export { setupPostgres, type SetupPostgresOptions } from './setup-postgres.js';
