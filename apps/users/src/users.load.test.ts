import type { TestScope } from '@kit/core';
import { database } from '@kit/db';
import { serve } from '@kit/http';
import { load } from '@kit/load';
import { expect, test } from 'vitest';
import { buildApp } from './app.js';

async function start(t: TestScope) {
  // Under the default isolation, all of the service's connections would take turns on one.
  const db = await database(t, { isolation: 'clone' });
  const app = buildApp({ databaseUrl: db.url, tokenSecret: 'secret', hashCost: 1024 });
  t.onTestFinished(() => app.close());
  return serve(t, app);
}

test('health at a fixed rate', async (t) => {
  const api = await start(t);
  const report = await load(t, {
    url: `${api.url}/health`,
    rate: 100,
    duration: '5s',
    warmUp: '1s',
    thresholds: { p99: 500, errorRate: 0.01 },
    out: { html: 'reports/health.html', bench: 'reports/load.txt' },
  });
  expect(report.requests.planned).toBeGreaterThanOrEqual(500);
});

test('log in and list', async (t) => {
  const api = await start(t);
  const login = { email: 'alice@example.com', password: 'correct horse' };
  await api
    .post('/users')
    .send({ ...login, name: 'Alice' })
    .expect(201);

  await load(t, {
    url: api.url,
    stages: [
      { duration: '4s', users: 20 },
      { duration: '4s', users: 20 },
      { duration: '2s', users: 0 },
    ],
    scenario: async (user) => {
      const { body } = await user.post<{ token: string }>('/login', { body: login });
      const headers = { authorization: `Bearer ${body.token}` };
      const page = await user.get<{ total: number }>('/users', { name: 'list', headers });
      user.check('lists Alice', page.body.total === 1);
      await user.think('200ms');
    },
    thresholds: { p95: '1s', throughput: 20, steps: { list: { p95: 500 } } },
    out: { html: 'reports/log-in-and-list.html', bench: 'reports/load.txt' },
  });
});
