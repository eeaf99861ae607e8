export { redis } from './redis.js';
export { setupRedis } from './setup-redis.js';
