/** An error that the caller caused. The API answers it with `status` and `code`. */
export class ServiceError extends Error {
  readonly status: number;
  readonly code: string;

  constructor(status: number, code: string, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export class InvalidInput extends ServiceError {
  constructor(message: string) {
    super(400, 'invalid_input', message);
  }
}

export class Unauthorized extends ServiceError {
  constructor(message: string) {
    super(401, 'unauthorized', message);
  }
}

export class UserNotFound extends ServiceError {
  constructor(id: number) {
    super(404, 'user_not_found', `There is no user ${id}.`);
  }
}

export class EmailTaken extends ServiceError {
  constructor(email: string) {
    super(409, 'email_taken', `${email} is already registered.`);
  }
}
