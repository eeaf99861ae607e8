export { startCompose, type Compose, type ComposeOptions } from './compose/start-compose.js';
export { kafkaName } from './kafka/kafka-name.js';
export { startKafka } from './kafka/start-kafka.js';
export { startPostgres } from './postgres/start-postgres.js';
export type { StartPostgresOptions } from './postgres/version.js';
export { startRedis } from './redis/start-redis.js';
export type { Server } from './server.js';
export { startAll } from './start-all.js';
export { startContainer } from './start-container.js';
