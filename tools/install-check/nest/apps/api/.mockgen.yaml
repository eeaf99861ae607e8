packages:
  ./src/app/prices.ts:
    interfaces:
      Prices:
