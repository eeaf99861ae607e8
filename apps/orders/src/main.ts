import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buildApp } from './app.js';
import { connect } from './database.js';
import { migrate } from './migrate.js';

const { DATABASE_URL, USERS_URL, EVENTS_SECRET, HOST = '127.0.0.1', PORT = '3001' } = process.env;
if (!DATABASE_URL || !USERS_URL || !EVENTS_SECRET) {
  console.error('Set DATABASE_URL, USERS_URL and EVENTS_SECRET.');
  process.exit(2);
}

await migrate(DATABASE_URL);
const db = connect(DATABASE_URL);
const server = createServer(buildApp({ db, usersUrl: USERS_URL, eventsSecret: EVENTS_SECRET }));
await once(server.listen(Number(PORT), HOST), 'listening');
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => server.close(() => void db.destroy()));
}
console.log(`Listening at http://${HOST}:${(server.address() as AddressInfo).port}`);
