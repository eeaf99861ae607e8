import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { database } from '@kit/db';
import { serve } from '@kit/http';
import { test, type TestContext } from 'vitest';

/** Starts a built service as production does, on an empty database that it migrates itself. */
async function run(t: TestContext, main: string, env: object, name?: string) {
  const db = await database(t, { name, isolation: 'clone' });
  await db.query('drop schema public cascade; create schema public');
  const child = spawn(process.execPath, [fileURLToPath(new URL(main, import.meta.url))], {
    env: { ...env, DATABASE_URL: db.url, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  t.onTestFinished(async () => {
    child.kill();
    await exited;
  });
  for await (const line of createInterface(child.stdout)) {
    return { db, api: await serve(t, line.replace('Listening at ', '')) };
  }
  throw new Error(`${main} ended before it listened.`);
}

test('an order crosses two processes', async (t) => {
  const users = await run(t, '../../users/dist/main.js', { TOKEN_SECRET: 'secret' }, 'users');
  const orders = await run(t, '../dist/main.js', {
    USERS_URL: users.api.url,
    EVENTS_SECRET: 'shared',
  });
  await orders.db.query(
    "insert into products values ('book', 1000, 5); insert into accounts values (1, 3000)",
  );
  const alice = { email: 'alice@example.com', name: 'Alice', password: 'correct horse' };

  await users.api.post('/users').send(alice).expect(201);
  const { body } = await users.api.post('/login').send(alice).expect(200);

  await orders.api
    .with({ bearer: body.token })
    .post('/orders')
    .send({ sku: 'book', quantity: 1 })
    .expect(201)
    .expectJson({ userId: 1, totalCents: 1000 });
});
