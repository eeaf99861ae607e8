import { format } from '@acme/money';
import { Controller, Get, Param } from '@nestjs/common';
import { Prices } from './prices';

@Controller('prices')
export class AppController {
  constructor(private readonly prices: Prices) {}

  @Get(':item')
  async price(@Param('item') item: string): Promise<{ price: string }> {
    return { price: format(await this.prices.centsOf(item)) };
  }
}
