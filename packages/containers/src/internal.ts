// For @kit/db alone. Not public API.
export { Guardian } from './guardian/guardian.js';
export { startPostgresFrom } from './postgres/start-postgres.js';
export { connectRedis } from './redis/connect.js';
export { linger, saveSnapshot } from './server.js';
