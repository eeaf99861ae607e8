import { readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { now, sleep } from '@kit/core';

/** What must be undone when a server's life ends. Plain data, so another process can do it. */
export interface Chores {
  process?: { pid: number; signal: NodeJS.Signals } | null;
  folder?: string;
  /** Everything on the container engine that carries this `name=value` label. */
  label?: string;
  /** The path of a module whose default export is called with `input`. */
  script?: { path: string; input: unknown };
}

const GRACE_MS = 5000;

function signal(pid: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

function isRunning(pid: number): boolean {
  try {
    // In a container without an init, an orphan that has exited stays a zombie for good.
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return signal(pid, 0);
  }
}

async function endProcess(pid: number, name: NodeJS.Signals): Promise<void> {
  signal(pid, name);
  const deadline = now() + GRACE_MS;
  while (isRunning(pid) && now() < deadline) await sleep(5);
  if (isRunning(pid)) signal(pid, 'SIGKILL');
}

export async function doChores({ process: server, folder, label, script }: Chores): Promise<void> {
  if (script !== undefined) {
    const module = (await import(pathToFileURL(script.path).href)) as {
      default(input: unknown): unknown;
    };
    await module.default(script.input);
  }
  if (server) await endProcess(server.pid, server.signal);
  if (folder !== undefined) await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  if (label !== undefined) await (await import('../backends/engine.js')).removeLabelled(label);
}
