import { requireEngine } from '../src/engine.js';

export async function containerOn(port: string | number) {
  const containers = await (
    await requireEngine()
  ).container.dockerode.listContainers({ all: true });
  return containers.find(({ Ports }) =>
    Ports.some(({ PublicPort }) => PublicPort === Number(port)),
  );
}

export async function containerIds() {
  const { dockerode } = (await requireEngine()).container;
  return (
    await dockerode.listContainers({ all: true, filters: { label: ['dev.kit.server'] } })
  ).map(({ Id }) => Id);
}

/** All that compose projects have on the engine. */
export async function composeLeftovers() {
  const { dockerode } = (await requireEngine()).container;
  const filters = { label: ['com.docker.compose.project'] };
  return [
    ...(await dockerode.listContainers({ all: true, filters })).map(({ Id }) => Id),
    ...(await dockerode.listNetworks({ filters })).map(({ Name }) => Name),
    ...((await dockerode.listVolumes({ filters })).Volumes ?? []).map(({ Name }) => Name),
  ].sort();
}
