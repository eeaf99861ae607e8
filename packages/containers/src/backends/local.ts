import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Guardian } from '../guardian/guardian.js';
import type { Launched } from './launched.js';

export interface Account {
  uid: number;
  gid: number;
}

interface Plan {
  program: string;
  args: string[];
  /** The server's own folder, which `guardian` removes. */
  folder: string;
  guardian: Guardian;
  /** The signal that ends the server soonest without leaving anything behind. */
  signal: NodeJS.Signals;
  account?: Account;
  env?: NodeJS.ProcessEnv;
  url: string;
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Starts a program that cannot outlive this process. */
export function launchProcess(plan: Plan): Launched {
  const { program, args, folder, guardian, signal, account, env, url } = plan;
  const logFile = join(folder, 'server.log');
  const log = openSync(logFile, 'a', 0o600);
  const child = spawn(program, args, {
    ...account,
    env,
    cwd: folder,
    // Out of the terminal's reach: after Ctrl-C, clean-up may still need the server.
    detached: true,
    windowsHide: true,
    stdio: ['ignore', log, log],
  });
  if (child.pid !== undefined) guardian.add({ process: { pid: child.pid, signal } });
  closeSync(log);
  child.unref();

  let failure: string | undefined;
  child.on('error', (error) => (failure = error.message));
  child.on('exit', () => {
    failure ??= '';
    // The system may give the id to another process now.
    guardian.add({ process: null });
  });
  return {
    url,
    guardian,
    hasExited: async () => failure !== undefined,
    log: async () => readFileSync(logFile, 'utf8') + (failure ?? ''),
  };
}

/** Repeats `start` if another process took its free port in the moment before it could bind. */
export async function retryTakenPort<T>(start: () => Promise<T>, attempts = 3): Promise<T> {
  try {
    return await start();
  } catch (error) {
    if (attempts === 1 || !/address already in use/i.test(String(error))) throw error;
    return retryTakenPort(start, attempts - 1);
  }
}
