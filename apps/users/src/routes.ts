import Fastify, { type FastifyError, type FastifyInstance, type FastifyRequest } from 'fastify';
import { ServiceError } from './errors.js';
import { parseId, parseLogin, parsePage, parseRegistration } from './input.js';
import type { UserService } from './user-service.js';

function tokenOf(request: FastifyRequest): string {
  return /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
}

/** The HTTP layer. `ping` rejects while the service cannot do its work. */
export function routes(
  service: UserService,
  ping: () => Promise<unknown>,
  remove: (userId: number) => Promise<void>,
): FastifyInstance {
  const app = Fastify();

  app.setErrorHandler((error: FastifyError | ServiceError, _request, reply) => {
    const { status, code } =
      error instanceof ServiceError
        ? error
        : { status: error.statusCode ?? 500, code: 'bad_request' };
    if (status < 500) return reply.code(status).send({ error: code, message: error.message });
    console.error(error);
    return reply.code(500).send({ error: 'internal', message: 'Something went wrong.' });
  });

  app.get('/health', (_request, reply) =>
    ping().then(
      () => reply.send({ status: 'ok' }),
      () => reply.code(503).send({ status: 'unavailable' }),
    ),
  );
  app.post('/users', async (request, reply) =>
    reply.code(201).send(await service.register(parseRegistration(request.body))),
  );
  app.post('/login', async (request) => ({ token: await service.logIn(parseLogin(request.body)) }));
  app.get('/users/me', (request) => service.current(tokenOf(request)));
  app.delete('/users/me', async (request, reply) => {
    await remove((await service.current(tokenOf(request))).id);
    return reply.code(204).send();
  });
  app.get('/users/:id', (request) => service.get(parseId(request.params).id));
  app.get('/users', async (request) => {
    await service.current(tokenOf(request));
    return service.list(parsePage(request.query));
  });
  return app;
}
