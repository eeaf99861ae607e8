import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { within } from '@kit/core';
import type { ContainerRuntimeClient } from 'testcontainers';

const ANSWER_LIMIT_MS = 30_000;

/** The places that testcontainers tries. Looking first saves loading it where there is no engine. */
function mayHaveEngine(): boolean {
  if (process.env.DOCKER_HOST || process.platform === 'win32') return true;
  return [
    '/var/run/docker.sock',
    join(process.env.XDG_RUNTIME_DIR ?? '/run', 'docker.sock'),
    `/run/user/${process.getuid?.()}/docker.sock`,
    join(homedir(), '.docker/run/docker.sock'),
    join(homedir(), '.docker/desktop/docker.sock'),
    join(homedir(), '.testcontainers.properties'),
  ].some((path) => existsSync(path));
}

export async function findEngine(): Promise<ContainerRuntimeClient | undefined> {
  if (!mayHaveEngine()) return undefined;
  const { getContainerRuntimeClient } = await import('testcontainers');
  const client = within(ANSWER_LIMIT_MS, getContainerRuntimeClient(), () => new Error('timeout'));
  return client.catch(() => undefined);
}

export async function requireEngine(): Promise<ContainerRuntimeClient> {
  const engine = await findEngine();
  if (engine !== undefined) return engine;
  throw new Error('No container engine answers. Start Docker, or point DOCKER_HOST at an engine.');
}

/** Removes the containers, networks and volumes that carry a `name=value` label. */
export async function removeLabelled(label: string): Promise<void> {
  const { dockerode } = (await requireEngine()).container;
  const filters = { label: [label] };
  const containers = await dockerode.listContainers({ all: true, filters });
  await Promise.all(
    containers.map(({ Id }) => dockerode.getContainer(Id).remove({ force: true, v: true })),
  );
  const networks = await dockerode.listNetworks({ filters });
  const { Volumes } = await dockerode.listVolumes({ filters });
  await Promise.all([
    ...networks.map(({ Id }) => dockerode.getNetwork(Id).remove()),
    ...(Volumes ?? []).map(({ Name }) => dockerode.getVolume(Name).remove()),
  ]);
}

/** The log of a container, without the frame headers that the engine puts before each write. */
export async function logOf(engine: ContainerRuntimeClient, id: string): Promise<string> {
  const container = engine.container.getById(id);
  const bytes = await container.logs({ stdout: true, stderr: true, tail: 100 });
  // eslint-disable-next-line no-control-regex -- the header is binary
  const text = bytes.toString('latin1').replace(/[\x01\x02]\0\0\0.{4}/gs, '');
  return Buffer.from(text, 'latin1').toString();
}
