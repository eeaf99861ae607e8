import { when } from '@kit/mock';
import { AppController } from './app.controller';
import { mockPrices } from './mocks/prices.mock';

it('formats the price', async (t) => {
  const prices = mockPrices(t);
  when(() => prices.centsOf('pear')).resolves(50);

  expect(await new AppController(prices).price('pear')).toEqual({ price: '0.50 EUR' });
});
