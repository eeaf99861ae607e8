services:
  writer:
    image: ${KIT_REDIS_IMAGE:-redis:8-alpine}
    entrypoint: ['${PROGRAM:-touch}', '/data/written']
    volumes: ['data:/data']
volumes:
  data:
    name: ${VOLUME}
