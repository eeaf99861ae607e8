services:
  idle:
    image: ${KIT_REDIS_IMAGE:-redis:8-alpine}
    entrypoint: ['sleep', '600']
    ports: ['127.0.0.1::80']
    volumes: ['data:/data']
volumes:
  data:
