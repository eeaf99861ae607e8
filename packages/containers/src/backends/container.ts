import { messageOf } from '@kit/core';
import type { GenericContainer, StartedTestContainer, WaitStrategy } from 'testcontainers';
import { Guardian } from '../guardian/guardian.js';
import { newSecret } from '../secrets.js';
import { logOf, requireEngine } from './engine.js';
import { quoteLog, type Launched } from './launched.js';

const LABEL = 'dev.kit.server';
const THIS_MACHINE = ['localhost', '127.0.0.1'];

/** The protected part of a GenericContainer; its public methods cannot set a port's address. */
interface WithHostConfig {
  hostConfig: { PortBindings?: Record<string, { HostIp?: string }[]> };
}

function publishOnLoopback(container: GenericContainer): void {
  const { PortBindings = {} } = (container as unknown as WithHostConfig).hostConfig;
  for (const binding of Object.values(PortBindings).flat()) binding.HostIp = '127.0.0.1';
}

/** Waits for nothing, because Kit decides readiness by a real request. */
export async function noWait(): Promise<WaitStrategy> {
  const { Wait } = await import('testcontainers');
  return Wait.forAll([]);
}

/** Starts a container that cannot outlive this process. `urlOf` gets its reachable host. */
export async function launchContainer<Started extends StartedTestContainer>(
  container: GenericContainer & { start(): Promise<Started> },
  urlOf: (host: string, started: Started) => string,
): Promise<Launched & { started: Started }> {
  const engine = await requireEngine();
  const id = newSecret();
  const guardian = new Guardian({ label: `${LABEL}=${id}` });
  const { host } = engine.info.containerRuntime;
  const isHere = THIS_MACHINE.includes(host);
  if (isHere) publishOnLoopback(container);
  // The reaper of testcontainers would remove a server that holds a failed test's data.
  container.withLabels({ [LABEL]: id }).withAutoCleanup(process.env.KIT_KEEP !== '1');
  try {
    const started = (await container.start()) as Started;
    const handle = engine.container.getById(started.getId());
    return {
      url: urlOf(isHere ? '127.0.0.1' : host, started),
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
