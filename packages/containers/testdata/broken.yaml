services:
  idle:
    image: ${KIT_REDIS_IMAGE:-redis:8-alpine}
    entrypoint: ['sleep', '600']
  crashing:
    image: ${KIT_REDIS_IMAGE:-redis:8-alpine}
    entrypoint: ['sh', '-c', 'echo out of luck; exit 3']
