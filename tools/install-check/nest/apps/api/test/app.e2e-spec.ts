import { serve } from '@kit/http';
import { mock, when } from '@kit/mock';
import { Test } from '@nestjs/testing';
import { AppModule } from '../src/app/app.module';
import { Prices } from '../src/app/prices';

it('answers with the price', async (t) => {
  const prices = mock<Prices>(t);
  when(() => prices.centsOf('pear')).resolves(250);
  const module = await Test.createTestingModule({ imports: [AppModule] })
    .overrideProvider(Prices)
    .useValue(prices)
    .compile();

  const api = await serve(t, module.createNestApplication());

  await api.get('/prices/pear').expect(200, { price: '2.50 EUR' });
});
