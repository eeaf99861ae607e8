import { serve } from '@kit/http';
import express from 'express';
import supertest from 'supertest';
import { asTest } from '../scope.js';
import { duration, interleave, timeEach } from '../measure.js';
import type { Row, Suite } from '../suite.js';

const user = { id: 1, name: 'Alice' };
const app = express().get('/user', (_request, response) => void response.json(user));

async function compare(requests: number): Promise<Row> {
  const tests = 200 / requests;
  const { kit, peer } = await interleave(15, {
    kit: () =>
      timeEach(tests, () =>
        asTest(async (t) => {
          const api = await serve(t, app);
          for (let i = 0; i < requests; i++) await api.get('/user').expect(200).expectJson(user);
        }),
      ),
    peer: () =>
      timeEach(tests, async () => {
        for (let i = 0; i < requests; i++) await supertest(app).get('/user').expect(200, user);
      }),
  });
  return {
    what: `A test of ${requests} request${requests > 1 ? 's' : ''}`,
    kit: duration(kit),
    peer: `\`supertest(app)\` ${duration(peer)}`,
    ratio: kit / peer,
  };
}

export default {
  title: 'API tests',
  method:
    'Requests in a row to an Express route, each with a check of the status and the JSON body. ' +
    "Kit's time includes starting and closing the listener. Median of 15 rounds of 200 requests.",
  run: async () => [await compare(1), await compare(5), await compare(50)],
} satisfies Suite;
