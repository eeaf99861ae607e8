export { startPostgres } from './postgres/start-postgres.js';
export type { Server } from './server.js';
