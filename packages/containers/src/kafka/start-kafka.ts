import { launchContainer } from '../backends/container.js';
import { untilReady, type Launched } from '../backends/launched.js';
import type { Server } from '../server.js';
import { startServer } from '../start-server.js';
import { kafkaContainer } from './container.js';
import { pingKafka } from './ping.js';

const PORT = 9093;

async function container(image: string): Promise<Launched> {
  const launched = await launchContainer(
    await kafkaContainer(image),
    (host, started) => `${host}:${started.getMappedPort(PORT)}`,
  );
  await untilReady(launched, pingKafka);
  return launched;
}

/**
 * Gives a Kafka that has answered a request: the one at `KIT_KAFKA_BROKERS`, else a container in
 * KRaft mode. Its `url` is the brokers as `host:port`, with commas between.
 *
 * @example
 * await using kafka = await startKafka();
 */
export function startKafka(): Promise<Server> {
  return startServer({
    name: 'Kafka',
    variable: 'KIT_KAFKA_BROKERS',
    image: { name: 'confluentinc/cp-kafka:7.9.1', variable: 'KIT_KAFKA_IMAGE' },
    external: pingKafka,
    container,
    local: () => Promise.reject(new Error('Kit has no Kafka to run without a container engine.')),
  });
}
