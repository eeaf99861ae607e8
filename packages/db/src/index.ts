export { database, type DatabaseOptions } from './client/database.js';
export type { Database } from './client/handle.js';
export { setupPostgres, type SetupPostgresOptions } from './setup/setup-postgres.js';
