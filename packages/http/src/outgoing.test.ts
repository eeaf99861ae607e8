import { suiteScope } from '@kit/core/suite';
import { http, HttpResponse, type RequestHandler } from 'msw';
import { setupServer } from 'msw/node';
import { expect, test, vi, type TestContext } from 'vitest';
import { standIn } from '../test/scope.js';
import { serve, type Api } from './index.js';

/** Stands for the real service, which no test may reach. */
const real = vi.fn(() => Response.json(3));
const { url: RATES } = await serve(suiteScope(), real);

/** Like many services, it hides a failed call behind a default. */
async function shop(request: Request) {
  const rate = await fetch(`${RATES}${new URL(request.url).pathname}`)
    .then((response) => response.json())
    .catch(() => 1);
  return Response.json({ price: 10 * Number(rate) });
}

function fakeOutgoing(t: TestContext, api: Api, ...handlers: RequestHandler[]) {
  const unexpected: string[] = [];
  const server = setupServer(...handlers);
  server.listen({
    onUnhandledRequest({ method, url }) {
      if (url.startsWith(`${api.url}/`)) return;
      unexpected.push(`${method} ${url}`);
      throw new Error(`Nothing fakes ${url}`);
    },
  });
  t.onTestFinished(() => {
    server.close();
    const unused = handlers.filter(({ isUsed }) => !isUsed).map(({ info }) => info.header);
    expect({ unexpected, unused }).toEqual({ unexpected: [], unused: [] });
  });
}

test('converts a price', async (t) => {
  const api = await serve(t, shop);
  const rate = http.get(`${RATES}/eur`, () => HttpResponse.json(2), { once: true });
  fakeOutgoing(t, api, rate);

  await api.get('/eur').expectJson({ price: 20 });
});

test('a call that the app hides, and a fake that it never calls, fail the test', async (t) => {
  const [api, scope] = [await serve(t, shop), standIn(t)];
  const rate = http.get(`${RATES}/eur`, () => HttpResponse.json(2));
  fakeOutgoing(scope as never, api, rate);
  await api.get('/usd').expect(200);
  await expect(scope.end()).rejects.toMatchObject({
    actual: { unexpected: [`GET ${RATES}/usd`], unused: [`GET ${RATES}/eur`] },
  });
  expect(real).not.toHaveBeenCalled();
});
