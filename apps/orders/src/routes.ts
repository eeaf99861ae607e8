import { createHash, timingSafeEqual } from 'node:crypto';
import express, { type ErrorRequestHandler, type Express, type Request } from 'express';
import { z } from 'zod';
import { OrderError, Unauthorized } from './errors.js';
import { OrderService } from './order-service.js';
import type { Ports } from './ports.js';
import { onUserDeleted } from './user-events.js';

const ItemBody = z.object({
  sku: z.string().regex(/^[\w-]{1,64}$/),
  quantity: z.int().min(1).max(100),
});

function tokenOf(request: Request): string {
  return /^Bearer (.+)$/i.exec(request.get('authorization') ?? '')?.[1] ?? '';
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

const answerError: ErrorRequestHandler = (
  error: Error & { status?: number },
  _request,
  response,
  _next,
) => {
  const answer = (status: number, code: string, message: string): void =>
    void response.status(status).json({ error: code, message });
  if (error instanceof OrderError) answer(error.status, error.code, error.message);
  else if (error instanceof z.ZodError) answer(400, 'invalid_input', z.prettifyError(error));
  else if (error.status && error.status < 500) answer(error.status, 'bad_request', error.message);
  else {
    console.error(error);
    answer(500, 'internal', 'Something went wrong.');
  }
};

/** The HTTP layer. The users service posts its messages with `eventsSecret` as its bearer token. */
export function routes(ports: Ports, eventsSecret: string): Express {
  const service = new OrderService(ports);
  return express()
    .use(express.json())
    .post('/orders', async (request, response) => {
      response
        .status(201)
        .json(await service.place(tokenOf(request), ItemBody.parse(request.body)));
    })
    .get('/orders', async (request, response) => {
      response.json({ orders: await service.list(tokenOf(request)) });
    })
    .post('/events', async (request, response) => {
      if (!timingSafeEqual(digest(tokenOf(request)), digest(eventsSecret)))
        throw new Unauthorized();
      await onUserDeleted(ports.orders, request.body);
      response.sendStatus(204);
    })
    .use(answerError);
}
