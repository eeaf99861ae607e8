import { fakeRepository } from '../src/index.js';

export interface User {
  id: number;
  email: string;
  age?: number | null;
  role?: string;
  tags?: string[];
  createdAt?: Date;
}

export interface Order {
  id: number;
  userId: number | null;
}

export function shop(onDelete: 'restrict' | 'cascade' = 'restrict') {
  const users = fakeRepository<User>({ name: 'users', unique: ['email'], notNull: ['email'] });
  const orders = fakeRepository<Order>({
    name: 'orders',
    references: { userId: { to: users, onDelete } },
  });
  return { users, orders };
}

/** Lets everything run that is not waiting for a timer, a socket or a lock. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));

/** A promise that the test resolves, to hold a transaction open. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

export const codeOf = (call: Promise<unknown>) =>
  call.then(
    () => 'ok',
    (error) => error.code ?? error.message,
  );
