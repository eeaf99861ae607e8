import { GenericContainer, type StartedTestContainer } from 'testcontainers';
import { expectTypeOf } from 'vitest';
import { startAll, startCompose, startContainer, startPostgres, type Server } from './index.js';

await using servers = await startAll({
  postgres: startPostgres,
  rest: () => startCompose('compose.yaml'),
});

expectTypeOf(servers.postgres).toEqualTypeOf<Server>();
expectTypeOf(servers.postgres.backend).toEqualTypeOf<'external' | 'container' | 'local'>();
expectTypeOf(servers.rest.service('db').port).toBeNumber();
expectTypeOf(
  (await startContainer(new GenericContainer(''))).container,
).toEqualTypeOf<StartedTestContainer>();

// @ts-expect-error: it takes functions, so that it can stop what it started
void startAll({ postgres: startPostgres() });

void startPostgres({ version: 16, image: 'pgvector/pgvector:pg16' });
// @ts-expect-error: a version is a number
void startPostgres({ version: '16' });
