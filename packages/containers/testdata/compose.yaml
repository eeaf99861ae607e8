services:
  db:
    image: ${KIT_POSTGRES_IMAGE:-postgres:18-alpine}
    command: postgres
    environment:
      POSTGRES_PASSWORD: secret
    ports: ['127.0.0.1::5432']
  cache:
    image: ${KIT_REDIS_IMAGE:-redis:8-alpine}
    entrypoint: ['sh', '-c', 'sleep 2; exec redis-server --protected-mode no']
    ports: ['127.0.0.1::6379']
    volumes: ['data:/data']
  worker:
    image: ${KIT_REDIS_IMAGE:-redis:8-alpine}
    entrypoint: ['sh', '-c', 'sleep 1; touch /tmp/up; exec sleep 600']
    ports: ['127.0.0.1::1', '127.0.0.1::2']
    healthcheck:
      test: ['CMD', 'test', '-f', '/tmp/up']
      interval: 1s
      retries: 100
  job:
    image: ${KIT_REDIS_IMAGE:-redis:8-alpine}
    entrypoint: ['true']
volumes:
  data:
