packages:
  ./src/shop.ts:
    interfaces:
      Stock:
