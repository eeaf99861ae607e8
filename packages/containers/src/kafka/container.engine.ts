import { getContainerRuntimeClient } from 'testcontainers';
import { expect, test, vi } from 'vitest';
import { startKafka } from '../index.js';

// No Kafka is pulled here, so another image stands in, and only what the engine is asked for counts.
test('the broker is asked for under any tag, with one replica of the transaction log', async (t) => {
  const engine = await getContainerRuntimeClient();
  const stand = engine.container.dockerode.getImage(
    process.env.KIT_REDIS_IMAGE ?? 'redis:8-alpine',
  );
  await stand.tag({ repo: 'kit-not-kafka', tag: 'latest' });
  const create = vi.spyOn(engine.container, 'create').mockRejectedValue(new Error('asked'));
  t.onTestFinished(async () => {
    create.mockRestore();
    await engine.container.dockerode.getImage('kit-not-kafka:latest').remove();
  });
  vi.stubEnv('KIT_BACKEND', 'container');
  vi.stubEnv('KIT_KAFKA_IMAGE', 'kit-not-kafka:latest');

  await expect(startKafka()).rejects.toThrow('asked');

  expect(create.mock.lastCall?.[0]).toMatchObject({
    Image: 'kit-not-kafka:latest',
    Env: expect.arrayContaining(['KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR=1']),
  });
});
