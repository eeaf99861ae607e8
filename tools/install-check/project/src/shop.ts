import express from 'express';

export interface Stock {
  count(item: string): Promise<number>;
}

export async function describe(stock: Stock, item: string): Promise<string> {
  const count = await stock.count(item);
  if (count === 0) return `${item}: sold out`;
  return `${item}: ${count} left`;
}

export const app = express().get('/items/:name', (request, response) => {
  response.json({ name: request.params.name, count: 3 });
});
