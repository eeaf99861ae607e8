import type { Express } from 'express';
import type { Database } from './database.js';
import { routes } from './routes.js';
import { sqlMailer, sqlOrders, sqlPayments, sqlStock } from './sql-ports.js';
import { UsersClient } from './users-client.js';

interface Config {
  db: Database;
  usersUrl: string;
  eventsSecret: string;
}

/** Wires the service together. */
export function buildApp({ db, usersUrl, eventsSecret }: Config): Express {
  const ports = {
    users: new UsersClient(usersUrl),
    stock: sqlStock(db),
    payments: sqlPayments(db),
    orders: sqlOrders(db),
    mailer: sqlMailer(db),
  };
  return routes(ports, eventsSecret);
}
