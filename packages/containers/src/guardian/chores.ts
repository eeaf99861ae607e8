import { rm } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { removeLabelled } from '../engine.js';
import { endProcess } from './processes.js';

/** What must be undone when a server's life ends. Plain data, so another process can do it. */
export interface Chores {
  process?: { pid: number; signal: NodeJS.Signals } | null;
  folder?: string;
  /** Everything on the container engine that carries this `name=value` label. */
  label?: string;
  /** The path of a module whose default export is called with `input`. */
  script?: { path: string; input: unknown };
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
  if (label !== undefined) await removeLabelled(label);
}
