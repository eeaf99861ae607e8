dir: mocks
filename: all.ts
packages:
  ./src/shapes.ts:
    config: { all: true }
  ./src/admin/user.ts:
    interfaces:
      User: { config: { mockname: mockAdmin } }
  ./src/shop/user.ts:
    interfaces:
      User:
  ioredis:
    config: { filename: ioredis.ts }
    interfaces:
      Redis:
  pg:
    interfaces:
      Pool:
      PoolClient:
  node:stream:
    interfaces:
      Readable:
