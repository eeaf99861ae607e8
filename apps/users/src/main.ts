import { buildApp } from './app.js';
import { migrate } from './migrate.js';

const {
  DATABASE_URL: databaseUrl,
  TOKEN_SECRET: tokenSecret,
  REDIS_URL: redisUrl,
  EVENTS_URL,
  EVENTS_SECRET = '',
  HOST = '127.0.0.1',
  PORT = '3000',
} = process.env;
if (!databaseUrl || !tokenSecret) {
  console.error('Set DATABASE_URL and TOKEN_SECRET.');
  process.exit(2);
}

await migrate(databaseUrl);
const events = EVENTS_URL ? { url: EVENTS_URL, secret: EVENTS_SECRET } : undefined;
const app = buildApp({ databaseUrl, redisUrl, tokenSecret, events });
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void app.close());
console.log(`Listening at ${await app.listen({ host: HOST, port: Number(PORT) })}`);
