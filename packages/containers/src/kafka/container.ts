import type { KafkaContainer } from '@testcontainers/kafka';

/** What the module is told of a tag that is no version, such as `latest`: that it is a recent one. */
const RECENT = '8.0.0';

/** The protected parts of a container that name its image. */
interface Named {
  imageName: object;
  createOpts: { Image?: string };
}

/** One broker in KRaft mode, which can hold the logs that Kafka wants three replicas of by default. */
export async function kafkaContainer(image: string): Promise<KafkaContainer> {
  const [{ KafkaContainer }, { ImageName }] = await Promise.all([
    import('@testcontainers/kafka'),
    import('testcontainers'),
  ]);
  const name = ImageName.fromString(image);
  const tag = /^\d+\.\d+\.\d+/.exec(name.tag)?.[0] ?? RECENT;
  // The module reads the tag as a version, and throws on any other.
  const container = new KafkaContainer(`kafka:${tag}`);
  const named = container as unknown as Named;
  named.imageName = Object.create(name, { tag: { value: tag } }) as object;
  named.createOpts.Image = name.string;
  return container.withKraft().withEnvironment({
    KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: '1',
    KAFKA_SHARE_COORDINATOR_STATE_TOPIC_REPLICATION_FACTOR: '1',
    KAFKA_SHARE_COORDINATOR_STATE_TOPIC_MIN_ISR: '1',
  });
}
