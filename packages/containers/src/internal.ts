// For @kit/db alone. Not public API.
export { Guardian } from './guardian/guardian.js';
export { connectRedis } from './redis/connect.js';
export { linger } from './server.js';
