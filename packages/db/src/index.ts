export { database, type DatabaseOptions } from './client/database.js';
export type { Database } from './client/handle.js';
export type { SetupPostgresOptions } from './setup/options.js';
export { setupPostgres } from './setup/setup-postgres.js';
