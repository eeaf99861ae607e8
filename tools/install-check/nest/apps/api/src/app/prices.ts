import { Injectable } from '@nestjs/common';

@Injectable()
export class Prices {
  async centsOf(item: string): Promise<number> {
    return item.length * 100;
  }
}
