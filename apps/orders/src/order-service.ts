import { Unauthorized } from './errors.js';
import type { Customer, Item, Order, Ports } from './ports.js';

/** Runs `step`. If it fails, undoes what came before it. */
async function orUndo<T>(step: () => Promise<T>, undo: () => Promise<void>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    await undo();
    throw error;
  }
}

export class OrderService {
  readonly #ports: Ports;

  constructor(ports: Ports) {
    this.#ports = ports;
  }

  async place(token: string, item: Item): Promise<Order> {
    const { stock, mailer } = this.#ports;
    const user = await this.#customer(token);
    const totalCents = await stock.reserve(item);
    const order = await orUndo(
      () => this.#chargeAndStore(user.id, item, totalCents),
      () => stock.release(item),
    );
    // The order is paid for. An error now would only make the customer place it twice.
    await mailer
      .send({ to: user.email, subject: `${user.name}, order ${order.id} is confirmed` })
      .catch((error: unknown) => console.error(error));
    return order;
  }

  async list(token: string): Promise<Order[]> {
    return this.#ports.orders.listFor((await this.#customer(token)).id);
  }

  async #customer(token: string): Promise<Customer> {
    const user = token === '' ? undefined : await this.#ports.users.authenticate(token);
    if (user === undefined) throw new Unauthorized();
    return user;
  }

  async #chargeAndStore(userId: number, item: Item, totalCents: number): Promise<Order> {
    const { payments, orders } = this.#ports;
    await payments.charge(userId, totalCents);
    return orUndo(
      () => orders.create({ ...item, userId, totalCents }),
      () => payments.refund(userId, totalCents),
    );
  }
}
