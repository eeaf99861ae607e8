import { contract, match } from '@kit/contract';
import { expect, test } from 'vitest';

const shop = contract({ consumer: 'till', provider: 'shop' });
const request = { method: 'GET', path: '/items/pear' };

test('contract: asks for a pear', (t) =>
  shop.http(
    t,
    { request, response: { status: 200, body: { count: match.integer(1) } } },
    async (url) => {
      expect(await (await fetch(url + request.path)).json()).toEqual({ count: 1 });
    },
  ));
