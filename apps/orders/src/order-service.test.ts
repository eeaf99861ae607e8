import { arg, expectCall, inOrder, mock, spy, when } from '@kit/mock';
import { expect, test, vi, type TestContext } from 'vitest';
import { fakeOrders } from '../test/fake-orders.js';
import { OutOfStock, PaymentDeclined, Unauthorized } from './errors.js';
import { OrderService } from './order-service.js';
import type { Mailer, Payments, Stock, Users } from './ports.js';

const alice = { id: 1, email: 'alice@example.com', name: 'Alice' };
const books = { sku: 'book', quantity: 2 };

// The mocks are strict: a call that a test does not name, such as a charge, fails that test.
function setUp(t: TestContext) {
  const ports = {
    users: mock<Users>(t),
    stock: mock<Stock>(t),
    payments: mock<Payments>(t),
    orders: spy(t, fakeOrders()),
    mailer: mock<Mailer>(t),
  };
  when(() => ports.users.authenticate('alice')).resolves(alice);
  return { ...ports, service: new OrderService(ports) };
}

test('checks the user, reserves, charges, stores and confirms, in that order', async (t) => {
  const { service, users, stock, payments, orders, mailer } = setUp(t);
  const order = { id: 7, ...books, userId: 1, totalCents: 2000 };
  inOrder(
    expectCall(() => users.authenticate('alice')).resolves(alice),
    expectCall(() => stock.reserve(books)).resolves(2000),
    expectCall(() => payments.charge(1, 2000)).resolves(undefined),
    expectCall(() => orders.create({ ...books, userId: 1, totalCents: 2000 })).resolves(order),
    expectCall(() => mailer.send(arg.like({ to: alice.email }))).resolves(undefined),
  );

  expect(await service.place('alice', books)).toEqual(order);
});

test('a failed charge releases the stock', async (t) => {
  const { service, stock, payments } = setUp(t);
  inOrder(
    expectCall(() => stock.reserve(books)).resolves(2000),
    expectCall(() => payments.charge(1, 2000)).rejects(new PaymentDeclined()),
    expectCall(() => stock.release(books)).resolves(undefined),
  );

  await expect(service.place('alice', books)).rejects.toThrow(PaymentDeclined);
  expect(await service.list('alice')).toEqual([]);
});

test('an order that cannot be stored is refunded and released', async (t) => {
  const { service, stock, payments, orders } = setUp(t);
  when(stock.reserve).resolves(2000);
  when(orders.create).rejects(new Error('disk full'));
  inOrder(
    expectCall(() => payments.charge(1, 2000)).resolves(undefined),
    expectCall(() => payments.refund(1, 2000)).resolves(undefined),
    expectCall(() => stock.release(books)).resolves(undefined),
  );

  await expect(service.place('alice', books)).rejects.toThrow('disk full');
});

test('an order stands even if its confirmation fails', async (t) => {
  const { service, stock, payments, mailer } = setUp(t);
  const log = vi.spyOn(console, 'error').mockReturnValue();
  t.onTestFinished(() => log.mockRestore());
  when(stock.reserve).resolves(2000);
  when(payments.charge).resolves(undefined);
  when(mailer.send).rejects(new Error('mailbox full'));

  const order = await service.place('alice', books);

  expect(await service.list('alice')).toEqual([order]);
  expect(log).toHaveBeenCalledWith(new Error('mailbox full'));
});

test('nothing is charged for an unknown user, or for an item out of stock', async (t) => {
  const { service, users, stock } = setUp(t);
  when(() => users.authenticate('stranger')).resolves(undefined);
  expectCall(() => stock.reserve(books)).rejects(new OutOfStock());

  await expect(service.place('stranger', books)).rejects.toThrow(Unauthorized);
  await expect(service.place('alice', books)).rejects.toThrow(OutOfStock);
});
