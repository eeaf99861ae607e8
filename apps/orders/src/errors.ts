/** An error that the API answers with `status` and `code`. */
export abstract class OrderError extends Error {
  abstract readonly status: number;
  abstract readonly code: string;
}

export class Unauthorized extends OrderError {
  readonly status = 401;
  readonly code = 'unauthorized';
  override message = 'Send a valid bearer token.';
}

export class PaymentDeclined extends OrderError {
  readonly status = 402;
  readonly code = 'payment_declined';
  override message = 'The balance does not cover this order.';
}

export class OutOfStock extends OrderError {
  readonly status = 409;
  readonly code = 'out_of_stock';
  override message = 'There is not enough of this item in stock.';
}

export class UsersUnavailable extends OrderError {
  readonly status = 502;
  readonly code = 'users_unavailable';
  override message = 'The users service gave no usable answer.';
}
