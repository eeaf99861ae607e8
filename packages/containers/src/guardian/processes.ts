import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { now, sleep } from '@kit/core';

const GRACE_MS = 5000;

function signal(pid: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

export function isRunning(pid: number): boolean {
  try {
    // In a container without an init, an orphan that has exited stays a zombie for good.
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return signal(pid, 0);
  }
}

/** When a process started, which tells it from a later one with its id. Undefined where that is not known. */
export function birthOf(pid: number): string | undefined {
  try {
    if (process.platform === 'linux')
      return readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)?.split(' ')[19];
    const args = ['-o', 'lstart=', '-p', String(pid)];
    return execFileSync('ps', args, { encoding: 'utf8', stdio: 'pipe' }).trim() || undefined;
  } catch {
    return undefined;
  }
}

export async function endProcess(pid: number, name: NodeJS.Signals): Promise<void> {
  signal(pid, name);
  const deadline = now() + GRACE_MS;
  while (isRunning(pid) && now() < deadline) await sleep(5);
  if (isRunning(pid)) signal(pid, 'SIGKILL');
}
