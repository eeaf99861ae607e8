export interface Customer {
  id: number;
  email: string;
  name: string;
}

export interface Item {
  sku: string;
  quantity: number;
}

interface NewOrder extends Item {
  userId: number;
  totalCents: number;
}

export interface Order extends Omit<NewOrder, 'userId'> {
  id: number;
  /** Null once the user has been deleted. */
  userId: number | null;
}

export interface Users {
  /** The owner of a token, or undefined if the token is not valid. */
  authenticate(token: string): Promise<Customer | undefined>;
}

export interface Stock {
  /** Takes the item out of stock, and gives its total price in cents. Rejects with `OutOfStock`. */
  reserve(item: Item): Promise<number>;
  release(item: Item): Promise<void>;
}

export interface Payments {
  /** Rejects with `PaymentDeclined`. */
  charge(userId: number, cents: number): Promise<void>;
  refund(userId: number, cents: number): Promise<void>;
}

export interface OrderRepository {
  create(order: NewOrder): Promise<Order>;
  /** Ordered by id. */
  listFor(userId: number): Promise<Order[]>;
  /** Keeps the user's orders for the books, with nothing to say whose they were. */
  anonymize(userId: number): Promise<void>;
}

export interface Mailer {
  send(mail: { to: string; subject: string }): Promise<void>;
}

export interface Ports {
  users: Users;
  stock: Stock;
  payments: Payments;
  orders: OrderRepository;
  mailer: Mailer;
}
