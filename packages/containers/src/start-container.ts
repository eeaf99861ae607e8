import { launchContainer, type Startable } from './backends/container.js';
import { stoppable, type Stoppable } from './server.js';

/**
 * Starts any testcontainers container with the lifetime of Kit's own: published on loopback, and
 * removed when it is stopped or this process ends. Its own wait strategy says when it is ready.
 *
 * @example
 * await using mongo = await startContainer(new MongoDBContainer('mongo:8'));
 * mongo.container.getConnectionString();
 */
export async function startContainer<Started extends { getId(): string }>(
  container: Startable<Started>,
): Promise<{ container: Started } & Stoppable> {
  if (typeof container?.withLabels !== 'function') {
    throw new TypeError(
      "startContainer() takes a container that is not yet started: new GenericContainer('image').",
    );
  }
  const { started, guardian } = await launchContainer(container, () => '');
  return { container: started, ...stoppable(() => guardian.finish()) };
}
