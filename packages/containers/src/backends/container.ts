import { messageOf } from '@kit/core';
import type { ContainerRuntimeClient, WaitStrategy } from 'testcontainers';
import { Guardian } from '../guardian/guardian.js';
import { newSecret } from '../secrets.js';
import { logOf, requireEngine } from '../engine.js';
import { quoteLog, type Launched } from './launched.js';

const LABEL = 'dev.kit.server';
const LOOPBACK = '127.0.0.1';

/** The protected part of a GenericContainer; its public methods cannot set a port's address. */
interface WithHostConfig {
  hostConfig: { PortBindings?: Record<string, { HostIp?: string }[]> };
}

/** A GenericContainer, or the class of a testcontainers module. Modules may bring their own copy of the library. */
export interface Startable<Started> {
  start(): Promise<Started>;
  withLabels(labels: Record<string, string>): unknown;
  withAutoCleanup?(autoCleanup: boolean): unknown;
}

/** The address of the engine's published ports. */
export function hostOf({ info }: ContainerRuntimeClient): string {
  return info.containerRuntime.host === 'localhost' ? LOOPBACK : info.containerRuntime.host;
}

function publishOnLoopback(container: object): void {
  const { PortBindings = {} } = (container as WithHostConfig).hostConfig;
  for (const binding of Object.values(PortBindings).flat()) binding.HostIp = LOOPBACK;
}

/** Waits for nothing, because Kit decides readiness by a real request. */
export async function noWait(): Promise<WaitStrategy> {
  const { Wait } = await import('testcontainers');
  return Wait.forAll([]);
}

/** Starts a container that cannot outlive this process. `urlOf` gets its reachable host. */
export async function launchContainer<Started extends { getId(): string }>(
  container: Startable<Started>,
  urlOf: (host: string, started: Started) => string,
): Promise<Launched & { started: Started }> {
  const engine = await requireEngine();
  const id = newSecret();
  const guardian = new Guardian({ label: `${LABEL}=${id}` });
  const host = hostOf(engine);
  if (host === LOOPBACK) publishOnLoopback(container);
  container.withLabels({ [LABEL]: id });
  // The reaper of testcontainers would remove a server that holds a failed test's data.
  if (process.env.KIT_KEEP === '1') container.withAutoCleanup?.(false);
  try {
    const started = await container.start();
    const handle = engine.container.getById(started.getId());
    return {
      url: urlOf(host, started),
      started,
      guardian,
      hasExited: async () => !(await handle.inspect()).State.Running,
      log: () => logOf(engine, started.getId()),
    };
  } catch (error) {
    const filters = { label: [`${LABEL}=${id}`] };
    const [created] = await engine.container.dockerode.listContainers({ all: true, filters });
    const log = created === undefined ? '' : ` ${quoteLog(await logOf(engine, created.Id))}`;
    await guardian.finish();
    throw new Error(`${messageOf(error).trim()}${log}`, { cause: error });
  }
}
