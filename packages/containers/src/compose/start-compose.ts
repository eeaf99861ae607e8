import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkOptions, messageOf, parseDuration, type Duration } from '@kit/core';
import type { ContainerRuntimeClient } from 'testcontainers';
import { hostOf } from '../backends/container.js';
import { logOf, requireEngine } from '../engine.js';
import { untilReady } from '../backends/launched.js';
import { Guardian } from '../guardian/guardian.js';
import { newSecret } from '../secrets.js';
import { stoppable, type Stoppable } from '../server.js';
import {
  checkService,
  isListening,
  mappedPort,
  type Ports,
  type ServiceAddress,
} from './service.js';
import { composeUp } from './up.js';

export interface Compose extends Stoppable {
  /** By the name in the file. `port` is the container's, and is needed if it publishes several. */
  service(this: void, name: string, port?: number): ServiceAddress;
}

export interface ComposeOptions {
  /** By service, a real request. It is repeated until it neither throws nor gives `false`. */
  ready?: Record<string, (compose: Pick<Compose, 'service'>) => unknown>;
  /** How long the services may take to get ready. Default: two minutes. */
  timeout?: Duration;
}

interface Member {
  id: string;
  name: string;
  ports: Map<number, number>;
}

/** Labels name the service in every version of compose, whatever it calls the container. */
async function membersOf(engine: ContainerRuntimeClient, label: string): Promise<Member[]> {
  const containers = await engine.container.dockerode.listContainers({
    all: true,
    filters: { label: [label] },
  });
  return containers.map(({ Id: id, Labels, Ports }) => {
    const published = Ports.filter(({ PublicPort, Type }) => PublicPort && Type === 'tcp');
    // An IPv4 mapping comes last, and so wins: the engine may map IPv6 to another port.
    published.sort((a, b) => Number(b.IP?.includes(':')) - Number(a.IP?.includes(':')));
    const ports = new Map(
      published.map(({ PrivatePort, PublicPort }) => [PrivatePort, PublicPort]),
    );
    return { id, name: Labels['com.docker.compose.service'] ?? '', ports };
  });
}

async function waitFor(
  engine: ContainerRuntimeClient,
  { id, name, ports }: Member,
  request: (() => unknown) | undefined,
  limit: number,
): Promise<void> {
  const container = engine.container.getById(id);
  const ping = async (): Promise<void> => {
    const { Status, ExitCode, Health } = (await container.inspect()).State;
    // A job, such as migrations, that has done its work.
    if (Status === 'exited' && ExitCode === 0 && request === undefined) return;
    if (Status !== 'running' || (Health && Health.Status !== 'healthy'))
      throw new Error(`it is ${Health?.Status ?? Status}`);
    if (request !== undefined && (await request()) === false)
      throw new Error('its ready function gave false');
    if (request !== undefined || Health) return;
    await Promise.all(
      [...ports.values()].map((port) => isListening({ host: hostOf(engine), port })),
    );
  };
  const hasExited = async (): Promise<boolean> => {
    const { Running, ExitCode } = (await container.inspect()).State;
    return !Running && (ExitCode !== 0 || request !== undefined);
  };
  await untilReady({ url: '', hasExited, log: () => logOf(engine, id) }, ping, limit).catch(
    (error: unknown) => {
      throw new Error(`The service "${name}" is not ready. ${messageOf(error)}`, { cause: error });
    },
  );
}

/**
 * Starts a compose file, and waits for all its services at once. Stopping it removes its
 * containers, networks and volumes. A volume with a fixed name is replaced by an empty one.
 *
 * @example
 * await using compose = await startCompose('compose.yaml');
 * const { host, port } = compose.service('db');
 */
export async function startCompose(file: string, options: ComposeOptions = {}): Promise<Compose> {
  checkOptions('startCompose', options, ['ready', 'timeout']);
  const limit = parseDuration(options.timeout ?? '2m', 'timeout');
  const ready = new Map(Object.entries(options.ready ?? {}));
  if (!existsSync(file)) throw new Error(`startCompose(): ${resolve(file)} does not exist.`);
  const engine = await requireEngine();
  const project = `kit${newSecret().slice(0, 12)}`;
  const label = `com.docker.compose.project=${project}`;
  const guardian = new Guardian({ label });
  try {
    await composeUp(engine, resolve(file), project, guardian);
    const members = await membersOf(engine, label);
    const ports: Ports = new Map(members.map((member) => [member.name, member.ports]));
    for (const name of ready.keys()) checkService(ports, name);
    const service: Compose['service'] = (name, port) => ({
      host: hostOf(engine),
      port: mappedPort(ports, name, port),
    });
    await Promise.all(
      members.map((member) =>
        waitFor(engine, member, ready.get(member.name)?.bind(undefined, { service }), limit),
      ),
    );
    return { service, ...stoppable(() => guardian.finish()) };
  } catch (error) {
    await guardian.finish();
    throw new Error(`Cannot start ${file}. ${messageOf(error).trim()}`, { cause: error });
  }
}
